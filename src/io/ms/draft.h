/* A new Measurement Set that is being written, and its subtables. */
#ifndef WG_MS_DRAFT_H
#define WG_MS_DRAFT_H

#include "io/ms/helper.h"
#include "io/writing.h"

/* Each row of the observation becomes one in each window. */
typedef struct wg_ms_draft {
  wg_writing *writing;
  wg_helper *helper;
  wg_products products;
  wg_mixture mixtures[WGRID_MOST_STOKES]; /* of each product */
  int32_t shape[2];                       /* products, and the channels of a window */
  int64_t windows;
  const char *frame;  /* casacore's name for that of the phase centre */
  const char *second; /* a column that gets the data as well as DATA, or NULL */
} wg_ms_draft;

wgrid_status wg_put_subtables(const wg_ms_draft *draft);

#endif
