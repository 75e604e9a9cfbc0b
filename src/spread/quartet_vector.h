/* The footprints of a crowd, four at a time. A lone footprint loads and stores a vector for each
 * multiplication. A quartet does so for four, and then the arithmetic sets the pace. */
#include "spread/footprint_vector.h"

enum { MOST_COLUMNS = VECTOR_BYTES == 64 ? 4 : 2 }; /* of a quartet, that the registers hold */

/* The lines that any of four footprints covers. */
typedef struct quartet_lines {
  int64_t count;
  const real *taps[WG_QUARTET]; /* from the first line on */
} quartet_lines;

/* Toward the image, cells[line][k] += sum_h taps[h][line] parts[h][k] for k < width. Toward the
 * points, its transpose adds to the parts. The steps are from one tap, line and k to the next. */
INLINE void pass_lines(int to_image, int width, const quartet_lines *lines, int64_t tap_step,
                       vec parts[WG_QUARTET][MOST_COLUMNS], vec *cells, int64_t line_step,
                       int64_t step) {
  for (int64_t at = 0; at < lines->count * tap_step; at += tap_step, cells += line_step) {
    vec taps[WG_QUARTET];
    UNROLLED for (int h = 0; h < WG_QUARTET; h++) taps[h] = v_all(lines->taps[h][at]);
    UNROLLED for (int k = 0; k < width; k++) {
      vec cell = v_in_register(cells[k * step]);
      UNROLLED for (int h = 0; h < WG_QUARTET; h++) {
        if (to_image)
          cell = v_fma(parts[h][k], taps[h], cell);
        else
          parts[h][k] = v_fma(cell, taps[h], parts[h][k]);
      }
      if (to_image)
        cells[k * step] = cell;
    }
  }
}

typedef struct quartet {
  int64_t first; /* point */
  quartet_lines lines;
  vec values[WG_QUARTET]; /* toward the points, the sums so far */
} quartet;

/* The taps along u for a footprint's vector number `column`. */
INLINE vec column_taps(lane_use lanes, const point_chunk *chunk, int64_t column, int64_t point) {
  if (lanes == ALONG_U)
    return chunk->along[column][point];
  return lanes == TWINS ? twin_taps(chunk, column, point) : v_all(tap_of(chunk, 0, column, point));
}

/* Columns from `first` to `first` + `width`, down all the lines. */
INLINE void pass_columns(int to_image, lane_use lanes, int width, const point_chunk *chunk,
                         quartet *four, int64_t first, vec *cells, int64_t pitch) {
  vec parts[WG_QUARTET][MOST_COLUMNS];
  UNROLLED for (int h = 0; h < WG_QUARTET; h++) {
    UNROLLED for (int u = 0; u < width; u++) {
      const vec taps = column_taps(lanes, chunk, first + u, four->first + h);
      parts[h][u] = to_image ? four->values[h] * taps : v_all(0);
    }
  }
  pass_lines(to_image, width, &four->lines, CHUNK, parts, cells + first, pitch, 1);
  UNROLLED for (int u = 0; !to_image && u < width; u++) {
    UNROLLED for (int h = 0; h < WG_QUARTET; h++) {
      const vec taps = column_taps(lanes, chunk, first + u, four->first + h);
      four->values[h] = v_fma(parts[h][u], taps, four->values[h]);
    }
  }
}

INLINE quartet open_quartet(int to_image, lane_use lanes, int support, const point_chunk *chunk,
                            const vec *along, int64_t first) {
  const int32_t *first_cell = chunk->first_cell + first;
  quartet four = {.first = first,
                  .lines.count =
                      support + (first_cell[WG_QUARTET - 1] >> 4) - (first_cell[0] >> 4)};
  UNROLLED for (int h = 0; h < WG_QUARTET; h++) {
    fetch_coming(chunk, first + h);
    four.lines.taps[h] =
        taps_from(chunk, 1, (first_cell[0] >> 4) - (first_cell[h] >> 4), first + h);
    const vec value = to_image ? v_all_pairs(&chunk->values[first + h]) : v_all(0);
    four.values[h] = to_image && lanes != ALONG_U ? value * along[first + h] : value;
  }
  return four;
}

INLINE void pass_quartets(int to_image, lane_use lanes, const wg_spreader *spreader,
                          point_chunk *chunk, const vec *along, vec *buffer) {
  const int support = spreader->grid->kernel.support;
  const int64_t columns = spreader->columns, pitch = spreader->pitch, count = chunk->count;
  const int is_first = !chunk->has_sums;
  for (int64_t k = 0; k < count; k += WG_QUARTET) {
    quartet four = open_quartet(to_image, lanes, support, chunk, along, k);
    vec *cells = buffer + chunk->offset[k];
    int64_t u = 0;
    for (; u + MOST_COLUMNS <= columns && (MOST_COLUMNS == 2 || columns - u != 5);
         u += MOST_COLUMNS)
      pass_columns(to_image, lanes, MOST_COLUMNS, chunk, &four, u, cells, pitch);
    if (MOST_COLUMNS > 2 && columns - u >= 3) {
      pass_columns(to_image, lanes, MOST_COLUMNS - 1, chunk, &four, u, cells, pitch);
      u += 3;
    }
    if (u < columns)
      pass_columns(to_image, lanes, MOST_COLUMNS / 2, chunk, &four, u, cells, pitch);
    UNROLLED for (int h = 0; !to_image && h < WG_QUARTET; h++) chunk->sums[k + h] =
        lanes == ALONG_U
            ? four.values[h]
            : v_fma(four.values[h], along[k + h], is_first ? v_all(0) : chunk->sums[k + h]);
  }
  chunk->has_sums = 1;
}

static void quartet_footprints(int to_image, lane_use lanes, const wg_spreader *spreader,
                               point_chunk *chunk, const vec *along, vec *buffer) {
#define QUARTET_CASE(use)                                                                          \
  if (lanes == (use) && to_image)                                                                  \
    pass_quartets(1, use, spreader, chunk, along, buffer);                                         \
  else if (lanes == (use) && VECTOR_BYTES == 64)                                                   \
    pass_quartets(0, use, spreader, chunk, along, buffer);
  QUARTET_CASE(ALONG_W)
  QUARTET_CASE(ALONG_U)
#if PAIRS == 8
  QUARTET_CASE(TWINS)
#endif
}
