/* The samples of one Stokes parameter in one band, read some rows of a channel at a time. */
#ifndef WG_IMAGING_SLIVERS_H
#define WG_IMAGING_SLIVERS_H

#include "layout/samples.h"

enum { WG_SLIVER = 256 };

typedef struct wg_selection {
  const wg_samples *samples;        /* scanned */
  int64_t first, end;               /* channels, by rising frequency */
  int64_t first_column, end_column; /* the caller's columns that they lie among */
  double uv_range[2];               /* wavelengths: low <= the uv distance < high */
  wgrid_array
      weights; /* of those columns. If present, they replace the samples' own and the range */
} wg_selection;

void wg_select_band(const wg_samples *samples, int64_t first, int64_t end, const double uv_range[2],
                    wg_selection *selection);

int wg_selects_by_distance(const wg_selection *selection);

/* The selection's columns of an array that has all the channels. An absent array stays so. */
wgrid_array wg_selected_columns(const wg_selection *selection, const wgrid_array *array);

/* A sample and its conjugate are one measurement: the baselines are those with v >= 0. */
typedef struct wg_sliver {
  int64_t tile, row, count, channel;
  int is_live;             /* off: every weight is 0 */
  double per_metre;        /* wavelengths */
  const double *u, *v, *w; /* metres */
  double wgt[WG_SLIVER];   /* 0 where inactive */
} wg_sliver;

/* The slivers of a tile go to one thread, in a fixed order. */
typedef void wg_sliver_task(void *context, const wg_sliver *sliver, int thread);
int64_t wg_count_tiles(const wg_selection *selection);
void wg_read_tile(const wg_selection *selection, int64_t tile, wg_sliver_task *task, void *context,
                  int thread);

/* Stores a value for each of the sliver's samples, in an array of the selection's columns. */
void wg_write_sliver(const wg_selection *selection, const wg_sliver *sliver, const double *values,
                     const wgrid_array *array);

/* Reads every tile in parallel, as `fraction` of the call. */
wgrid_status wg_read_slivers(const wg_selection *selection, wg_run *run, double fraction,
                             wg_sliver_task *task, void *context);

#endif
