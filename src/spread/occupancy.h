/* Which tiles of which half planes are occupied. */
#ifndef WG_OCCUPANCY_H
#define WG_OCCUPANCY_H

#include "layout/tiles.h"
#include "support/memory.h"
#include "support/run.h"

typedef struct wg_tile_box {
  int64_t first_half, halves;
  int64_t first[2], last[2]; /* tiles along u and v */
} wg_tile_box;

typedef struct wg_tile_boxes {
  const void *context;
  int64_t count;
  wg_tile_box (*box)(const void *context, int64_t number);
} wg_tile_boxes;

/* Makes the map of the boxes' union. */
wgrid_status wg_map_boxes(wg_tiles *tiles, wg_arena *arena, wg_run *run, wg_tile_boxes boxes);

/* The most tiles that `planes` consecutive planes hold. */
int64_t wg_tiles_in_window(const wg_tiles *tiles, int64_t planes);

#endif
