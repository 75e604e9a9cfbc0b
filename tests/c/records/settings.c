/* What is said of an option that does not exist. */
#include <string.h>

#include "common/check.h"

static const char *refusal_of(const char *name) {
  wgrid_options options;
  wgrid_options_init(&options, sizeof options);
  CHECK_STATUS(wgrid_options_set(&options, name, NULL), WGRID_ERROR_OPTION);
  return wgrid_message();
}

static void slips_get_the_name_that_was_meant(void) {
  static const char *const slips[][2] = {{"epsilom", "epsilon"},
                                         {"eps", "epsilon"},
                                         {"EPSILON", "epsilon"},
                                         {"wtg", "wgt"},
                                         {"centre", "center"},
                                         {"threads", "nthreads"},
                                         {"maks", "mask"},
                                         {"maxmemory", "max_memory"},
                                         {"verbose", "verbosity"},
                                         {"beam", "beams"},
                                         {"do_wstacking", "do_wgridding"},
                                         {"fft_library", "fft"}};
  for (size_t k = 0; k < sizeof slips / sizeof *slips; k++) {
    char wanted[64];
    snprintf(wanted, sizeof wanted, "did you mean \"%s\"?", slips[k][1]);
    const char *message = refusal_of(slips[k][0]);
    CHECK(strstr(message, wanted), "%s", message);
  }
}

static void strangers_get_the_list(void) {
  static const char *const strangers[] = {"zlim", "x", "", "colour", "main", "tolerance", "niter"};
  for (size_t k = 0; k < sizeof strangers / sizeof *strangers; k++) {
    const char *message = refusal_of(strangers[k]);
    CHECK(!strstr(message, "did you mean") && strstr(message, "epsilon, wgt, "), "%s", message);
  }
}

int main(void) {
  RUN(slips_get_the_name_that_was_meant);
  RUN(strangers_get_the_list);
  return check_finish();
}
