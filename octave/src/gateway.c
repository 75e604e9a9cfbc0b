/* result = wgrid_mex(command, arguments...): the one way from the m-files into the core. */
#include <string.h>

#include "commands.h"

static const struct {
  const char *name;
  mxArray *(*run)(mex_call *call);
} commands[] = {{"new_id", command_new_id},     {"plan", command_plan},
                {"reweight", command_reweight}, {"has_plan", command_has_plan},
                {"destroy", command_destroy},   {"count_plans", command_count_plans},
                {"info", command_info},         {"forward", command_forward},
                {"adjoint", command_adjoint},   {"normal", command_normal}};

/* Octave shares FFTW's planner with us, and FFTW wants its threads set up before any plan. Asking
 * makes Octave do that now. An Octave without them raises an error, which is of no concern. */
static void let_octave_start_fftw(void) {
  mxArray *question = mxCreateString("threads"), *answer;
  (void)mexCallMATLABWithTrap(1, &answer, 1, &question, "fftw");
}

void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]) {
  (void)nlhs;
  if (!mexIsLocked()) {
    mexLock(); /* OpenMP's threads and live plans outlast `clear all` */
    let_octave_start_fftw();
  }
  mex_call call = {prhs, nrhs, NULL};
  const char *name = next_text(&call, "the command");
  for (size_t k = 0; k < sizeof commands / sizeof *commands; k++) {
    if (strcmp(name, commands[k].name) == 0) {
      plhs[0] = commands[k].run(&call);
      return;
    }
  }
  plhs[0] = run_command(&call, name);
}
