#include "layout/points.h"

void wg_read_tracks(const wg_points *points, wg_batch batch, int64_t first_row, int64_t count,
                    wg_track *tracks) {
  const int64_t block = first_row / points->block_rows;
  const int64_t block_start = points->block_start[block] - points->block_start[batch.first_block];
  const wg_group *groups = points->groups + block * points->block_rows / WG_GROUP;
  wg_baselines baselines;
  wg_read_baselines(points->samples, points->sky, first_row, count, &baselines);
  for (int64_t k = 0; k < count; k++) {
    const uint16_t slot = points->slot[first_row + k];
    const wg_group group = groups[slot / WG_GROUP];
    tracks[k] = (wg_track){{baselines.along[0][k], baselines.along[1][k], baselines.along[2][k]},
                           (uint32_t)block_start + group.start,
                           slot % WG_GROUP,
                           (uint16_t)group.class_index};
  }
}

/* The nodes that the channels from `channel` to the end of a step need; none if inactive. A step
 * is an octet, whose whole window is read, or for the plain class one channel. */
static wg_span needed_by(const wg_samples *samples, int64_t row, const wg_class *row_class,
                         int64_t channel) {
  const int64_t octet = channel / WG_OCTET, bit = channel % WG_OCTET;
  const unsigned flags = wg_octet_flags(samples, row, octet);
  const wg_window window = row_class->windows[octet];
  if (row_class->taps || flags == 0 || (bit == 0 && flags == samples->live[octet]))
    return (wg_span){window.first, window.first + (flags ? window.count : 0),
                     (octet + 1) * WG_OCTET};
  const int64_t node = window.first + __builtin_popcount(samples->live[octet] & ((1U << bit) - 1));
  return (wg_span){node, node + (flags >> bit & 1), channel + 1};
}

int wg_next_patchy_span(const wg_points *points, int64_t row, const wg_class *row_class,
                        wg_span *span) {
  int is_open = 0;
  while (span->next_channel < points->samples->channels) {
    const wg_span needed = needed_by(points->samples, row, row_class, span->next_channel);
    if (needed.end > needed.first) {
      if (is_open && needed.first > span->end)
        break;
      span->first = is_open ? span->first : needed.first;
      span->end = needed.end;
      is_open = 1;
    }
    span->next_channel = needed.next_channel;
  }
  return is_open;
}
