/* An observation's samples as the options select them, checked, and read in strips. */
#ifndef WG_IMAGING_SAMPLES_H
#define WG_IMAGING_SAMPLES_H

#include "support/run.h"

enum { WG_STRIP = 256, WG_MOST_MASKS = 2 };

typedef struct wg_selection {
  int64_t rows, channels;
  wgrid_array uvw, freq;
  wgrid_array wgt;                  /* may be absent */
  wgrid_array replaced_wgt;         /* likewise; only its zeros count */
  wgrid_array masks[WG_MOST_MASKS]; /* a sample is flagged where any is 0 */
  const char *wgt_name, *mask_names[WG_MOST_MASKS];
  int mask_count;
  double signs[3]; /* of u, v and w */
  double w_range[2];
  int has_w; /* off: w counts as 0 in that range */
} wg_selection;

/* Checks types, shapes and frequencies. The option `wgt` replaces obs->wgt, whose zeros still
 * flag. */
wgrid_status wg_select(const wgrid_observation *obs, const wgrid_options *options,
                       wg_selection *selection);

int wg_selects_by_w(const wg_selection *selection);

/* Some rows of one channel. */
typedef struct wg_strip {
  int64_t tile, row, count, channel;
  double per_metre;        /* wavelengths */
  double uvw[3][WG_STRIP]; /* metres, with the flips applied */
  double wgt[WG_STRIP];    /* 0 where flagged; NaN where a mask is NaN */
} wg_strip;

/* The strips of a tile go to one thread, in an order that the arrays' layout does not change. */
typedef void wg_strip_task(void *context, const wg_strip *strip, int thread);
int64_t wg_tile_count(const wg_selection *selection);
void wg_visit_tile(const wg_selection *selection, int64_t tile, wg_strip_task *task, void *context,
                   int thread);

/* Visits every tile in parallel, as `fraction` of the call. */
wgrid_status wg_visit_strips(const wg_selection *selection, wg_run *run, double fraction,
                             wg_strip_task *task, void *context);

/* Refuses, as `name`, a column of frequencies that are not all positive and finite. */
wgrid_status wg_check_frequencies(const char *name, const wgrid_array *freq);

#endif
