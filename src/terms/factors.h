/* The options `spectrum`, `beams`, `beam_rows` and `beam_channels`: their checks, and where each
 * beam is not 0. */
#ifndef WG_FACTORS_H
#define WG_FACTORS_H

#include "support/array.h"
#include "terms/domain.h"

typedef struct wg_factors {
  int64_t layers, beam_count; /* 1 without a spectrum; 0 without beams */
  wgrid_array spectrum, beam_rows, beam_channels;
  wg_stack beams;
} wg_factors;

/* Checks the types and shapes. Reads nothing. */
wgrid_status wg_view_factors(wg_factors *factors, const wgrid_options *options,
                             const wg_samples *samples, const wg_sky *sky);

/* One beam with its column of beam_rows. */
typedef struct wg_beam_term {
  wgrid_array image; /* real if its imaginary part is 0 */
  wg_box box;        /* empty if it is 0 at every visible pixel */
  double peak;       /* its largest size, or up to a thousand times that */
  wgrid_array row_factors;
  wg_subset rows;
  double row_peak;
  int64_t unit_rows; /* whose factor is 1 */
} wg_beam_term;

/* Refuses values that are not finite, but for beams past the horizon. Gives one beam of ones if
 * there are none. */
wgrid_status wg_survey_factors(const wg_factors *factors, wg_arena *arena, wg_run *run,
                               const wg_samples *samples, const wg_sky *sky, wg_beam_term **beams);

#endif
