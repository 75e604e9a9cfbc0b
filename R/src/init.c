/* The routines that R may call. */
#ifdef _OPENMP
#include <omp.h>
#endif

#include "glue.h"
#include "lookout.h"

#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

/* What nthreads = 0 stands for. */
static SEXP glue_default_threads(void) {
#ifdef _OPENMP
  return Rf_ScalarInteger(omp_get_max_threads());
#else
  return Rf_ScalarInteger(1);
#endif
}

static void unload(DllInfo *library) {
  (void)library;
  glue_release_plans();
}

#define ADDRESS(function) ((DL_FUNC)(void (*)(void))(function))
#define ROUTINE(name, arguments)                                                                   \
  { #name, ADDRESS(glue_##name), arguments }

attribute_visible void R_init_wgrid(DllInfo *library) {
  static const R_CallMethodDef routines[] = {
      ROUTINE(plan_create, 5),     ROUTINE(plan_reweight, 2), ROUTINE(plan_apply, 5),
      ROUTINE(plan_info, 1),       ROUTINE(plan_is_ready, 1), ROUTINE(plan_release, 1),
      ROUTINE(release_plans, 0),   ROUTINE(count_plans, 0),   ROUTINE(run, 3),
      ROUTINE(default_threads, 0), ROUTINE(pack, 4),          ROUTINE(apply_parcel, 5),
      ROUTINE(is_per_channel, 3),  ROUTINE(new_total, 2),     ROUTINE(add_parcel, 3),
      ROUTINE(set_lookout, 1),     ROUTINE(lookout_news, 0),  ROUTINE(draw_progress, 1),
      ROUTINE(weak_reference, 2),  ROUTINE(weak_value, 1),    {0}};
  /* Without dynamic symbols, dyn.unload finds its hook only among the registered routines. */
  static const R_CMethodDef hooks[] = {{"R_unload_wgrid", ADDRESS(unload), 1, NULL}, {0}};
  R_registerRoutines(library, hooks, routines, NULL, NULL);
  R_useDynamicSymbols(library, FALSE);
  R_forceSymbols(library, TRUE);
}
