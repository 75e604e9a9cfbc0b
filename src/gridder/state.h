/* What a plan fixes for the stages. No call changes it. */
#ifndef WG_GRIDDER_STATE_H
#define WG_GRIDDER_STATE_H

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

#endif
