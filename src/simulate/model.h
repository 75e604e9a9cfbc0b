/* A model of the sky, checked: point sources and an image. */
#ifndef WG_MODEL_H
#define WG_MODEL_H

#include "records/sky_image.h"

typedef struct wg_model {
  wgrid_prediction options;
  wgrid_array sources;  /* n x 3 or n x 4; may be absent */
  wgrid_array spectrum; /* channels x layers; absent with one layer, or for a sky image's bands */

  /* Absent without an image. Layer k of slice j is number j slice_step + k layer_step, of ny
   * columns each. */
  wgrid_array pixels;
  wgrid_field field;
  double center[2];
  int64_t slices, layers, slice_step, layer_step;
  wgrid_sky_image sky; /* zeroed without one */
} wg_model;

/* Where a model is seen from, as checked views. */
typedef struct wg_observer {
  wgrid_array uvw, freq;
  wgrid_array mask; /* one for each row, or absent */
  wgrid_stokes_list stokes;
  wgrid_array vis; /* the result */
} wg_observer;

/* `given` is a full struct. Refuses bad options, and sums too long to finish. */
wgrid_status wg_model_resolve(const wgrid_prediction *given, int64_t rows, int64_t channels,
                              wg_model *model);

/* Refuses, as `name`, a matrix with an element that is not finite. */
wgrid_status wg_check_table(const char *name, const wgrid_array *table);

#endif
