/* The rows that one process holds: checked as a plan would check them, with their points. */
#ifndef WG_CENSUS_H
#define WG_CENSUS_H

#include "partition/repeats.h"

typedef struct wg_census {
  wg_arena arena;      /* holds all that partitioning allocates */
  wgrid_plan *outline; /* the next four are its members */
  const wgrid_options *options;
  const wg_samples *samples;
  const wg_sky *sky;
  const wg_factors *factors;
  wg_repeats repeats;
  wg_run run;
  wg_tuning tuning;
  wg_problem problem;
  wg_compression compression;
  wg_points points; /* no classes where nothing is gridded */
} wg_census;

/* The census starts zeroed and must not move. End it after a failure too. */
wgrid_status wg_census_take(wg_census *census, const wgrid_array *uvw, const wgrid_array *freq,
                            const wgrid_field *field, const wgrid_options *options);
void wg_census_end(wg_census *census);

static inline int wg_census_is_gridded(const wg_census *census) {
  return census->options->method == WGRID_GRIDDING && census->sky->visible;
}

/* For serial loops over the rows: fails if cancelled. */
static inline wgrid_status wg_census_poll(wg_census *census, int64_t row) {
  return row % 256 ? WGRID_OK : wg_run_poll(&census->run, census->run.done);
}

/* A row's lowest and highest active channel. Returns 0 if it has none. */
int wg_active_ends(const wg_samples *samples, int64_t row, int64_t ends[2]);

/* |w| in wavelengths, rounded just as the option w_range rounds it. */
double wg_sample_height(const wg_samples *samples, int64_t row, int64_t channel);

/* The work that follows a row wherever it goes, in rough seconds; 0 for an empty row. */
double wg_row_work(const wg_census *census, int64_t row);

/* Of all rows. */
wgrid_status wg_census_work(wg_census *census, double *work);

#endif
