/* What the planner would predict for a part, from the profile alone. */
#ifndef WG_FORECAST_H
#define WG_FORECAST_H

#include "partition/profile.h"

typedef struct wg_forecaster {
  const wg_census *census;
  const wg_profile *profile;
  wg_bin_sums *before; /* [binning][bin + 1]: the sums of all lower bins */
  wg_reach *reach;     /* [binning][bin]: the lowest from it upwards, and the highest up to it */
  wg_reach columns[WG_COLUMNS];
  int64_t *block_start;
} wg_forecaster;

/* A fraction of the rows that the bins from `first` to before `end` hold. Its terms are taken as
 * `images` plain operators on the whole field, which have equal numbers of those rows. */
typedef struct wg_candidate {
  wg_binning binning;
  int64_t first, end;
  double fraction, images;
} wg_candidate;

wgrid_status wg_forecaster_init(wg_forecaster *forecaster, wg_census *census,
                                const wg_profile *profile);

int wg_is_empty_candidate(const wg_forecaster *forecaster, wg_candidate candidate);

/* The planner's search. It leaves `choice` as it is for an empty candidate. */
wgrid_status wg_forecast_choice(const wg_forecaster *forecaster, wg_candidate candidate,
                                wg_choice *choice);

typedef struct wg_forecast {
  double seconds, bytes;
} wg_forecast;

/* With the kernels and the grid of `choice`, which is far quicker than a search. */
wg_forecast wg_forecast_with(const wg_forecaster *forecaster, wg_candidate candidate,
                             const wg_choice *choice);

#endif
