/* How the work lies along |w|. Processes that hold different rows merge their profiles by adding
 * the sums and taking the larger of each peak, so none of them needs all the rows. */
#ifndef WG_PROFILE_H
#define WG_PROFILE_H

#include "partition/census.h"

/* A bin holds the samples of its |w|, or the whole rows that have it at the last channel. */
typedef enum wg_binning { WG_BY_SAMPLE, WG_BY_ROW, WG_BINNINGS } wg_binning;

typedef struct wg_bin_sums {
  double samples, points, spans, uv_path, w_path; /* the last four as in a wg_survey */
  double rows_begun, rows_ended;
  double shared_begun, shared_ended; /* points that a cut through those rows adds to each side */
} wg_bin_sums;

/* A range of w in wavelengths, as two maxima. Both are -infinity while it is empty. */
typedef struct wg_reach {
  double minus_low, high;
} wg_reach;

/* Cells of the half of the uv plane's period that has positive u. */
enum { WG_COLUMNS = 16, WG_COLUMN_CELLS = 2 * WG_COLUMNS, WG_CELLS = WG_COLUMNS * WG_COLUMN_CELLS };

typedef struct wg_profile {
  int64_t bins;
  double longest[3]; /* metres, over every process's rows */
  double top;        /* the highest |w|, wavelengths */
  wg_bin_sums *sums; /* [binning][bin]; a row counts as often as the terms grid it */
  wg_reach *peaks;   /* [binning][bin]: |w| of the points that it needs; then [cell]: their w */
  /* Whole images that the terms transform: for each beam, which merge as peaks do; and in all the
   * parts of a split by rows, which merge as a sum. */
  int64_t beams;
  double *images_by_beam, images_by_rows;
} wg_profile;

/* For `parts` in all, of which this process would fill `own_parts` in a split by rows. `longest`
 * must be the same on every process. */
wgrid_status wg_profile_rows(wg_profile *profile, wg_census *census, int64_t parts,
                             double own_parts, const double longest[3]);

/* Where a bin starts. Bins are narrow near w = 0, where samples crowd. */
static inline double wg_bin_edge(const wg_profile *profile, int64_t bin) {
  const double fraction = (double)bin / (double)profile->bins;
  return profile->top * fraction * fraction;
}

static inline wg_reach *wg_profile_cells(const wg_profile *profile) {
  return profile->peaks + WG_BINNINGS * profile->bins;
}

/* Both count doubles. */
static inline int64_t wg_sum_count(const wg_profile *profile) {
  return WG_BINNINGS * profile->bins * (int64_t)(sizeof(wg_bin_sums) / sizeof(double));
}

static inline int64_t wg_peak_count(const wg_profile *profile) {
  return 2 * (WG_BINNINGS * profile->bins + WG_CELLS);
}

static inline wg_reach wg_joined(wg_reach a, wg_reach b) {
  return (wg_reach){a.minus_low > b.minus_low ? a.minus_low : b.minus_low,
                    a.high > b.high ? a.high : b.high};
}

#endif
