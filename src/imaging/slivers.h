/* The samples of one Stokes parameter in one band, read a sliver at a time: some rows of a
 * channel, or some channels of a row, whichever lie side by side in the arrays. */
#ifndef WG_IMAGING_SLIVERS_H
#define WG_IMAGING_SLIVERS_H

#include "imaging/variants.h"
#include "layout/samples.h"

enum { WG_SLIVER = WG_MOST_ROWS };

typedef struct wg_selection {
  const wg_samples *samples;        /* scanned */
  int64_t first, end;               /* channels, by rising frequency */
  int64_t first_column, end_column; /* the caller's columns that they lie among */
  double uv_range[2];               /* wavelengths: low <= the uv distance < high */
  wgrid_array
      weights;    /* of those columns. If present, they replace the samples' own and the range */
  int is_in_runs; /* the channels lie in long runs of neighbouring columns */
  int axis;       /* of the slivers: 0 along the rows, 1 along the channels */
  wg_isa isa;
} wg_selection;

/* Its slivers follow the samples' wgt. */
void wg_select_band(const wg_samples *samples, int64_t first, int64_t end, const double uv_range[2],
                    wg_isa isa, wg_selection *selection);

/* Lays the slivers along the fast axis of an array of rows x channels, if the channels allow. */
void wg_follow_layout(wg_selection *selection, const wgrid_array *array);

int wg_selects_by_distance(const wg_selection *selection);

/* The selection's columns of an array that has all the channels. An absent array stays so. */
wgrid_array wg_selected_columns(const wg_selection *selection, const wgrid_array *array);

/* A sample and its conjugate are one measurement: the baselines are those with v >= 0. */
typedef struct wg_sliver {
  const wg_selection *selection;
  int64_t tile, count;
  int64_t row, channel; /* of the first sample */
  int64_t column_step;  /* from one channel to the next: 1 or -1 */
  int is_live;          /* off: every weight is 0 */
  /* Along the rows, the baselines in metres vary and the wavelengths per metre are fixed. Along
   * the channels it is the reverse. */
  const double *varying[3];
  double fixed[3];
  _Alignas(64) double wgt[WG_SLIVER]; /* 0 where inactive */
} wg_sliver;

/* u, v or w of sample k. Its bits do not depend on the slivers' axis. */
WG_LOOP double wg_wavelengths(const wg_sliver *sliver, int axis, int64_t k) {
  return sliver->varying[axis][k] * sliver->fixed[axis];
}

/* A tile is some slivers side by side. They go to one thread, in a fixed order. */
typedef void wg_sliver_task(void *context, const wg_sliver *sliver, int thread);

/* Defines the task `name`, which runs `loop` with the selection's instruction set. */
#define WG_SLIVER_TASK(name, loop)                                                                 \
  WG_VARIANTS(name, sliver->selection->isa, loop, (context, sliver, thread), void *context,        \
              const wg_sliver *sliver, int thread)

int64_t wg_count_tiles(const wg_selection *selection);
void wg_read_tile(const wg_selection *selection, int64_t index, wg_sliver_task *task, void *context,
                  int thread);

/* Stores a value for each of the sliver's samples, in an array of the selection's columns. */
void wg_write_sliver(const wg_sliver *sliver, const double *values, const wgrid_array *array);

/* Reads every tile in parallel, as `fraction` of the call. */
wgrid_status wg_read_slivers(const wg_selection *selection, wg_run *run, double fraction,
                             wg_sliver_task *task, void *context);

#endif
