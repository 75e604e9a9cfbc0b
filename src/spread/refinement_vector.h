/* The fine buffer's loops: placing a chunk's points on it, and its filter. */
#include "spread/buffer_vector.h"

_Static_assert((int)WG_FINENESS == (int)WG_QUARTET,
               "a group of fine cells is filtered as a quartet");

/* From the bucket's cells to the fine ones. */
static void refine_chunk(point_chunk *chunk) {
  _Pragma("omp simd") for (int64_t k = 0; k < CHUNK; k++) {
    int32_t cells[2];
    UNROLLED for (int axis = 0; axis < 2; axis++) {
      const real t = chunk->t[axis][k] * WG_FINENESS;
      const int32_t step = (t >= -2) + (t >= 0) + (t >= 2);
      chunk->t[axis][k] = t - (real)(2 * step + 1 - WG_FINENESS);
      cells[axis] = WG_FINENESS * (chunk->first_cell[k] >> 4 * axis & 15) + step;
    }
    chunk->first_cell[k] = cells[0] + WG_FINENESS * WG_TILE * cells[1];
    chunk->offset[k] = cells[0] + WG_FINE_SIDE * cells[1];
  }
}

static buffer_region fine_region_of(const wg_spreader *spreader, const wg_bucket *bucket) {
  buffer_region region = {.layers = spreader->layers,
                          .pitch = WG_FINE_SIDE,
                          .layer_pitch = spreader->fine->layer_pitch};
  for (int axis = 0; axis < 2; axis++) {
    const int64_t box[2] = {bucket->low[axis], bucket->high[axis]};
    region.first[axis] = WG_FINENESS * box[0];
    region.end[axis] = WG_FINENESS * wg_end_group(spreader->refinement, box);
  }
  return region;
}

/* Vectors from one cell to the next along the filter's axis, and from one line to the next. */
typedef struct steps {
  int64_t along, across;
} steps;

/* Between a group of fine cells and its window, on MOST_COLUMNS lines. Both pointers are at cell 0.
 */
INLINE void filter_group(int to_image, const wg_spreader *spreader, const int64_t box[2],
                         int64_t group, vec *fine, steps fine_steps, vec *cells, steps cell_steps) {
  const int64_t window = wg_window_of(spreader->refinement, box, group);
  const real *taps =
      (const real *)spreader->filter + (group - window) * WG_FINENESS * WG_WIDEST_WINDOW;
  quartet_lines lines = {.count = spreader->refinement->support + WG_EXTRA_TAPS};
  vec parts[WG_QUARTET][MOST_COLUMNS];
  UNROLLED for (int h = 0; h < WG_QUARTET; h++) {
    lines.taps[h] = taps + (int64_t)h * WG_WIDEST_WINDOW;
    UNROLLED for (int k = 0; k < MOST_COLUMNS; k++) parts[h][k] =
        to_image ? fine[h * fine_steps.along + k * fine_steps.across] : v_all(0);
  }
  pass_lines(to_image, MOST_COLUMNS, &lines, 1, parts, cells + window * cell_steps.along,
             cell_steps.along, cell_steps.across);
  UNROLLED for (int h = 0; !to_image && h < WG_QUARTET; h++)
      UNROLLED for (int k = 0; k < MOST_COLUMNS; k++)
          fine[h * fine_steps.along + k * fine_steps.across] = parts[h][k];
}

/* A group of fine lines, with the bucket's cells along u. */
enum { HALF_FILTERED_PITCH = WG_TILE + WG_MAX_SUPPORT };

INLINE void filter_along_u(int to_image, const wg_spreader *spreader, const int64_t box[2],
                           vec *fine, vec *half_filtered) {
  const int64_t end = wg_end_group(spreader->refinement, box);
  for (int64_t line = 0; line < WG_FINENESS; line += MOST_COLUMNS)
    for (int64_t group = box[0]; group < end; group++)
      filter_group(to_image, spreader, box, group, fine + line * WG_FINE_SIDE + WG_FINENESS * group,
                   (steps){1, WG_FINE_SIDE}, half_filtered + line * HALF_FILTERED_PITCH,
                   (steps){1, HALF_FILTERED_PITCH});
}

/* Toward the image it adds to the buffer. Up to three columns beside the footprints come along. */
INLINE void filter_layer(int to_image, const wg_spreader *spreader, const wg_bucket *bucket,
                         vec *fine, vec *buffer) {
  const int64_t along_u[2] = {bucket->low[0], bucket->high[0]},
                along_v[2] = {bucket->low[1], bucket->high[1]};
  const int64_t end = wg_end_group(spreader->refinement, along_v);
  for (int64_t group = along_v[0]; group < end; group++) {
    vec half_filtered[WG_FINENESS * HALF_FILTERED_PITCH];
    vec *lines = fine + WG_FINENESS * group * WG_FINE_SIDE;
    if (to_image) {
      memset(half_filtered, 0, sizeof half_filtered);
      filter_along_u(1, spreader, along_u, lines, half_filtered);
    }
    for (int64_t u = along_u[0] & -MOST_COLUMNS; u < along_u[1] + spreader->refinement->support;
         u += MOST_COLUMNS)
      filter_group(to_image, spreader, along_v, group, half_filtered + u,
                   (steps){HALF_FILTERED_PITCH, 1}, buffer + u, (steps){spreader->pitch, 1});
    if (!to_image)
      filter_along_u(0, spreader, along_u, lines, half_filtered);
  }
}

static void filter_fine_buffer(int to_image, const wg_spreader *spreader, const wg_bucket *bucket,
                               vec *fine, vec *buffer) {
  for (int64_t layer = 0; layer < spreader->layers; layer++) {
    if (to_image)
      filter_layer(1, spreader, bucket, fine, buffer);
    else
      filter_layer(0, spreader, bucket, fine, buffer);
    fine += spreader->fine->layer_pitch;
    buffer += spreader->layer_pitch;
  }
}
