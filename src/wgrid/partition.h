/* Dividing one operator among processes. Part of wgrid.h. */
#ifndef WGRID_PARTITION_H
#define WGRID_PARTITION_H

#include "operator.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum wgrid_split {
  WGRID_SPLIT_AUTO = 0,       /* whichever of the others is predicted to be fastest */
  WGRID_SPLIT_W = 1,          /* ranges of |w| in wavelengths, which cut rows between channels */
  WGRID_SPLIT_WHOLE_ROWS = 2, /* ranges of |w| in metres */
  WGRID_SPLIT_ROWS = 3        /* consecutive rows: every part transforms every plane */
} wgrid_split;

/* "auto", "w", "whole_rows" or "rows"; NULL for any other value. */
const char *wgrid_split_name(wgrid_split split);

typedef struct wgrid_splitting {
  size_t size;
  wgrid_split split;
} wgrid_splitting;

void wgrid_splitting_init(wgrid_splitting *splitting, size_t size);

/* Sets a field of either struct by name. */
wgrid_status wgrid_splitting_set(wgrid_splitting *splitting, wgrid_options *options,
                                 const char *name, const wgrid_array *value);

/* Part p, from 1, is the operator of the rows with first <= p <= last, planned with row p of
 * w_range as that option. Each active sample is active in exactly one part, so the parts' results
 * add up to the whole's, in both directions. A part may be empty. */
typedef struct wgrid_parts {
  size_t size;
  void *storage;           /* what the library allocated */
  wgrid_split split;       /* the one that was made */
  wgrid_array first, last; /* rows x 1, INT32; both 0 for a row with no active sample */
  wgrid_array w_range;     /* parts x 2, FLOAT64, as are the rest */
  wgrid_array cost;        /* parts x 1: predicted seconds for half a normal call on one thread */
  wgrid_array memory;      /* parts x 1: predicted bytes of working memory */
} wgrid_parts;

/* Divides the operator that wgrid_plan_create would make into `count` parts, at most 65536, of
 * equal predicted cost. The `allocate` callback is used. `splitting` and `options` may be NULL. */
wgrid_status wgrid_partition(const wgrid_array *uvw, const wgrid_array *freq,
                             const wgrid_field *field, int64_t count,
                             const wgrid_splitting *splitting, const wgrid_options *options,
                             wgrid_parts *parts);
void wgrid_parts_free(wgrid_parts *parts);

#ifdef __cplusplus
}
#endif

#endif
