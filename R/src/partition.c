/* The partitioner. R owns every array of its result, so wgrid_parts_free has nothing to do. */
#include <math.h>

#include "glue.h"

typedef struct settings {
  wgrid_splitting splitting;
  wgrid_options options;
} settings;

static wgrid_status set_splitting(void *target, const char *name, const wgrid_array *value) {
  settings *both = target;
  return wgrid_splitting_set(&both->splitting, &both->options, name, value);
}

static int64_t to_count(SEXP count) {
  if (!Rf_isNumeric(count) || XLENGTH(count) != 1)
    glue_fail(WGRID_ERROR_TYPE, "count must be one number");
  const double number = Rf_asReal(count);
  if (!(fabs(number) < 0x1p53) || number != floor(number))
    glue_fail(WGRID_ERROR_VALUE, "count is %g; it must be a whole number of parts", number);
  return (int64_t)number;
}

SEXP glue_partition(SEXP uvw, SEXP freq, SEXP npix, SEXP pixsize, SEXP count, SEXP options) {
  const wgrid_array baselines = glue_view("uvw", uvw), channels = glue_view("freq", freq);
  const wgrid_field field = glue_field(npix, pixsize);
  settings both;
  wgrid_splitting_init(&both.splitting, sizeof both.splitting);
  wgrid_options_init(&both.options, sizeof both.options);
  glue_set_options(options, set_splitting, &both);
  glue_call call;
  PROTECT(glue_begin(&call));
  both.options.callbacks = glue_callbacks(&call);
  wgrid_parts parts = {.size = sizeof parts};
  glue_end(&call, wgrid_partition(&baselines, &channels, &field, to_count(count), &both.splitting,
                                  &both.options, &parts));
  SEXP result = glue_from_parts(&call, &parts);
  UNPROTECT(1);
  return result;
}
