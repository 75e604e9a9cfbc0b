/* What a plan fixes for the stages. No call changes it. */
#ifndef WG_GRIDDER_H
#define WG_GRIDDER_H

#include "gridder/workspace.h"
#include "planner/planner.h"
#include "tuned/tuned.h"

typedef enum wg_buffer {
  WG_VALUES_BUFFER,
  WG_POOL_BUFFER,
  WG_IS_WRITTEN_BUFFER,
  WG_SPILLS_BUFFER,
  WG_IMAGE_BUFFER,        /* toward the samples */
  WG_SECOND_IMAGE_BUFFER, /* toward the image; often the same memory */
  WG_HALFWAY_BUFFER,
  WG_BUFFERS
} wg_buffer;

typedef struct wg_gridder {
  const wg_tuned *loops;
  wg_arena point_arena;
  wg_points points;

  wg_arena arena; /* holds all that depends on the choice */
  wg_choice choice;
  wg_grid grid;
  wg_spreader spreader;
  wg_planes planes;
  wg_sweep *sweeps; /* one for each batch */
  int64_t sweep_count;
  wg_subgrids *subgrids; /* NULL if the planes are transformed in full */
  wg_columns *columns;   /* of each batch, with subgrids */

  wg_needs needs;
  int64_t offsets[WG_BUFFERS]; /* bytes, in a workspace */
  double least_bytes;          /* after a refusal: a max_memory that would do */
} wg_gridder;

/* `problem` has its options, tuning, samples, sky and bytes_held; the last counts against
 * max_memory, with the gridder and its workspace. The gridder starts zeroed, and is freed after a
 * failure too. */
wgrid_status wg_gridder_init(wg_gridder *gridder, wg_run *run, wg_isa isa, wg_problem *problem);
void wg_gridder_free(wg_gridder *gridder);

/* Without a workspace. */
int64_t wg_gridder_bytes(const wg_gridder *gridder);

typedef struct wg_gridder_figures {
  double grid[2], support, sigma, w_support, w_sigma, planes, slabs, points;
} wg_gridder_figures;

wg_gridder_figures wg_gridder_describe(const wg_gridder *gridder);

/* Logs the planner's predictions and each batch's layout. */
void wg_gridder_report(const wgrid_callbacks *callbacks, const wg_gridder *gridder);

#endif
