/* The points that are gridded: what lies between the channel stage and the spreading stage.
 *
 * A row's points lie along its baseline, at the node frequencies of its class. Rows come in
 * blocks. Within a block they are sorted by class into slots, and eight slots make a group,
 * whose rows share a class and go through the channel stage as the lanes of vectors. */
#ifndef WG_POINTS_H
#define WG_POINTS_H

#include "layout/samples.h"

enum { WG_GROUP = 8, WG_PLAIN_CLASS = 0 };

/* The nodes from which an octet of channels is interpolated. */
typedef struct wg_window {
  int32_t first, count;
  int64_t first_tap; /* taps[first_tap + 8 n + c] joins node first + n to channel c */
} wg_window;

/* The plain class has the live channels as its nodes, and no taps. */
typedef struct wg_class {
  int64_t nodes;
  double *freq; /* Hz, padded with a vector of zeros; some may lie outside the band */
  wg_window *windows;
  void *taps; /* in working precision */
} wg_class;

typedef struct wg_group {
  uint32_t start; /* of its values, from its block's */
  uint32_t class_index;
} wg_group;

typedef struct wg_points {
  const wg_samples *samples;
  const wg_sky *sky;
  int64_t block_rows, blocks;
  int64_t *block_start; /* blocks + 1 positions among all values */
  int64_t largest_block;
  uint16_t *slot; /* of each row */
  wg_group *groups;
  wg_class *classes;
  double highest_w;  /* |w| of any point, in wavelengths */
  int is_compressed; /* some row is */
} wg_points;

/* Consecutive blocks, whose values are held at one time. */
typedef struct wg_batch {
  int64_t first_block, end_block;
} wg_batch;

static inline int64_t wg_batch_values(const wg_points *points, wg_batch batch) {
  return points->block_start[batch.end_block] - points->block_start[batch.first_block];
}

static inline int64_t wg_rows_in(const wg_points *points, int64_t block) {
  const int64_t rest = points->samples->rows - block * points->block_rows;
  return rest < points->block_rows ? rest : points->block_rows;
}

/* All that the spreading stage needs of a row, in half a cache line. */
typedef struct wg_track {
  double uvw[3];  /* metres, with the sky's slopes */
  uint32_t start; /* of its group's values, from the batch's */
  uint16_t lane, class_index;
} wg_track;

/* `count` rows of one block. */
void wg_read_tracks(const wg_points *points, wg_batch batch, int64_t first_row, int64_t count,
                    wg_track *tracks);

/* Where a point's value is. A row has eight nodes side by side, while there are eight left. */
static inline uint32_t wg_value_index(const wg_track *track, int64_t nodes, int64_t node) {
  const int64_t within = (node | 7) < nodes ? (int64_t)track->lane * 8 + (node & 7)
                                            : (node & 7) * WG_GROUP + track->lane;
  return track->start + (uint32_t)((node & ~7) * WG_GROUP + within);
}

/* Consecutive nodes that a row's active samples need. Starts zeroed. */
typedef struct wg_span {
  int64_t first, end;
  int64_t next_channel;
} wg_span;

int wg_next_patchy_span(const wg_points *points, int64_t row, const wg_class *row_class,
                        wg_span *span);

/* Moves to the row's next span, or returns 0. */
static inline int wg_next_span(const wg_points *points, int64_t row, const wg_class *row_class,
                               wg_span *span) {
  const wg_row_state state = wg_state_of(points->samples, row);
  if (state == WG_ROW_EMPTY || span->end == row_class->nodes)
    return 0;
  if (state < (row_class->taps ? WG_ROW_EVERY_OCTET : WG_ROW_FULL))
    return wg_next_patchy_span(points, row, row_class, span);
  span->end = row_class->nodes;
  return 1;
}

#endif
