/* The state of one read of a Measurement Set. read.c has the steps. */
#ifndef WG_MS_READER_H
#define WG_MS_READER_H

#include "io/ms/index.h"
#include "io/ms/scope.h"
#include "io/reading.h"

/* The channels that are read from one window. */
typedef struct wg_window_part {
  int32_t first, count; /* the range of the window's own that covers them */
  int64_t head;         /* the first of them in the result, or -1 */
} wg_window_part;

typedef struct wg_ms_reader {
  wg_reading *reading;
  wg_ms ms;
  wg_scope scope;
  const char *column;
  int has_weight_spectrum;
  wg_channel *channels; /* a setup is a window's place, and a place is a channel there */
  int64_t channel_count;
  int64_t *next_channel; /* of the same window, or -1 */
  wg_window_part *parts; /* by the window's place */
  wg_row_index index;    /* with several windows. A mark for each, and one for a sound baseline */
  wg_share share;        /* of the rows that the whole set gives */
} wg_ms_reader;

static inline int wg_merges_rows(const wg_ms_reader *reader) {
  return reader->scope.window_count > 1;
}

#endif
