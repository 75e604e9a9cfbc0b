/* Between some tiles and their spectrum on a subgrid. A cell's place there is its position modulo
 * the size, which a circular convolution does not mind. */
#include "subgrids/strip_vector.h"

enum { WINDOW_TILES = WG_SUBGRID_SIZES };

/* A box of cells, counted from the corner of the first tile. Tiles that are NULL hold zeros. */
typedef struct tile_window {
  vec *tiles[WINDOW_TILES][WINDOW_TILES]; /* [u][v] */
  int64_t first[2], end[2];
  const int32_t *slots[2]; /* of its cells */
  uint32_t ribbons;        /* a bit for each u with a tile */
} tile_window;

/* One thread's transforms of one size. */
typedef struct subgrid_work {
  const wg_subgrid *subgrid;
  vec *panel, *lines, *spectrum; /* lines is [strip of y][u][line] */
  int64_t line_pitch;
} subgrid_work;

static subgrid_work open_subgrid(const wg_subgrids *subgrids, int64_t size, vec *scratch) {
  const wg_subgrid_scratch at = wg_lay_out_scratch(subgrids);
  return (subgrid_work){&subgrids->sizes[size / WG_TILE], scratch + at.panel, scratch + at.lines,
                        scratch + at.spectrum, at.line_pitch};
}

/* The box runs from `first` to `end`, and its first tile starts at `corner`. */
static void place_window(tile_window *window, const subgrid_work *work, int axis, int64_t corner,
                         int64_t first, int64_t end) {
  window->first[axis] = first - corner;
  window->end[axis] = end - corner;
  window->slots[axis] = work->subgrid->slot + wg_modulo(corner, work->subgrid->fft.size);
}

/* Plain stores: a memset is slow to start. */
INLINE void clear_vectors(vec *first, int64_t count) {
  for (volatile vec *at = first; at < first + count; at += 4)
    UNROLLED for (int k = 0; k < 4; k++) at[k] = v_all(0);
}

/* Points each slot of a panel along v at the start of its cells in one ribbon. */
INLINE void place_ribbon(const tile_window *window, int64_t tile_u, vec *spare, vec **places) {
  const int32_t *slots = window->slots[1];
  for (int64_t v = window->first[1], end; v < window->end[1]; v = end) {
    end = wg_min((v | (WG_TILE - 1)) + 1, window->end[1]);
    vec *tile = window->tiles[tile_u][v / WG_TILE];
    const int64_t step = tile ? WG_TILE / PAIRS : 0;
    vec *cell = tile ? tile + v % WG_TILE * step : spare;
    _Pragma("GCC unroll 4") for (int64_t k = v; k < end; k++, cell += step) places[slots[k]] = cell;
  }
}

/* Slots without a cell share a spare line: zeros to read, or a place to write. */
INLINE void pass_along_v(int to_spectrum, const subgrid_work *work, const tile_window *window) {
  const wg_fft *fft = &work->subgrid->fft;
  const int64_t first = window->first[0] / PAIRS * PAIRS, pitch = work->line_pitch;
  vec spare[WG_TILE / PAIRS] = {0}, *places[WG_LARGEST_SUBGRID];
  line_work line = {.fft = fft, .places = places, .panel = work->panel};
  for (int64_t slot = 0; slot < fft->size; slot++)
    places[slot] = spare;
  for (int64_t u = first; u < window->end[0]; u += PAIRS) {
    if (!(window->ribbons >> u / WG_TILE & 1))
      continue;
    if (u == first || u % WG_TILE == 0)
      place_ribbon(window, u / WG_TILE, spare, places);
    line.offset = u % WG_TILE / PAIRS;
    vec *panel = to_spectrum ? transform_line(1, &line) : work->panel,
        *lines = work->lines + (u - first);
    for (vec *square = panel, *end = panel + fft->size; square < end;
         square += PAIRS, lines += pitch)
      v_copy_transposed((pair *)(to_spectrum ? lines : square), PAIRS,
                        (const pair *)(to_spectrum ? square : lines), PAIRS);
    if (!to_spectrum)
      transform_line(0, &line);
  }
}

/* Cells that only fill a vector are 0. */
static void clear_margins(const subgrid_work *work, const tile_window *window) {
  const int64_t last = (window->end[0] - 1) / PAIRS * PAIRS - window->first[0] / PAIRS * PAIRS;
  for (int64_t strip = 0; strip < work->subgrid->fft.size / PAIRS; strip++)
    UNROLLED for (int k = 0; k < PAIRS; k++) work->lines[strip * work->line_pitch + k] =
        work->lines[strip * work->line_pitch + last + k] = v_all(0);
}

/* Here the spare is the last vector of a line. */
INLINE void pass_along_u(int to_spectrum, const subgrid_work *work, const tile_window *window,
                         const vec *response, int is_conjugated, vec *spectrum) {
  const int64_t size = work->subgrid->fft.size, spare = work->line_pitch - 1;
  vec *places[WG_LARGEST_SUBGRID];
  for (int64_t slot = 0; slot < size; slot++)
    places[slot] = work->lines + spare;
  for (int64_t u = window->first[0]; u < window->end[0]; u++)
    if (window->ribbons >> u / WG_TILE & 1)
      places[window->slots[0][u]] = work->lines + (u - window->first[0] / PAIRS * PAIRS);
  line_work strip = {&work->subgrid->fft,
                     places,
                     0,
                     work->panel,
                     spectrum,
                     response,
                     v_all(is_conjugated ? (real)-0.0 : 0)};
  for (int64_t k = 0; k < size / PAIRS; k++) {
    work->lines[strip.offset + spare] = v_all(0);
    pass_line(to_spectrum, &strip);
    strip.offset += work->line_pitch;
    strip.spectrum += size;
    strip.response = response ? strip.response + size : NULL;
  }
}

/* Adds the window's spectrum times the response, or without one sets `spectrum` to it. */
static void to_spectrum(const subgrid_work *work, const tile_window *window, const vec *response,
                        int is_conjugated, vec *spectrum) {
  pass_along_v(1, work, window);
  pass_along_u(1, work, window, response, is_conjugated, spectrum);
}

/* The transpose of that. It sets the cells of the window's box. */
static void from_spectrum(const subgrid_work *work, const tile_window *window, const vec *response,
                          int is_conjugated, vec *spectrum) {
  clear_margins(work, window);
  pass_along_u(0, work, window, response, is_conjugated, spectrum);
  pass_along_v(0, work, window);
}

/* Gives the window consecutive tiles, `side` to a ribbon. */
static void fill_window(tile_window *window, vec *tiles, int64_t side) {
  window->ribbons = UINT32_MAX;
  for (int64_t u = 0; u < side; u++)
    for (int64_t v = 0; v < side; v++)
      window->tiles[u][v] = tiles + (u * side + v) * (WG_TILE_CELLS / PAIRS);
}

/* A response is the spectrum of the taps, scaled for the way there and back. */
static void find_response(void *context, int64_t task, int thread) {
  const wg_response_job *job = context;
  const wg_filter *filter = &job->subgrids->filters[task / WG_SUBGRID_SIZES];
  const int64_t size = task % WG_SUBGRID_SIZES * WG_TILE, width = 2 * filter->pad + 1;
  vec *response = job->subgrids->sizes[size / WG_TILE].responses[task / WG_SUBGRID_SIZES];
  if (!response)
    return;
  vec *scratch = wg_scratch_of(job->scratch, thread);
  const subgrid_work work = open_subgrid(job->subgrids, size, scratch);
  const double scale = 1 / (double)(size * size), *tap = filter->taps;
  tile_window window;
  fill_window(&window, scratch + wg_lay_out_scratch(job->subgrids).planes, size / WG_TILE);
  clear_vectors(window.tiles[0][0], size * size / PAIRS);
  for (int axis = 0; axis < 2; axis++)
    place_window(&window, &work, axis, -filter->pad, -filter->pad, filter->pad + 1);
  for (int64_t v = 0; v < width; v++)
    for (int64_t u = 0; u < width; u++, tap += 2)
      ((pair *)window.tiles[u / WG_TILE][v / WG_TILE])[v % WG_TILE * WG_TILE + u % WG_TILE] =
          (pair){(real)(scale * tap[0]), (real)(scale * tap[1])};
  to_spectrum(&work, &window, NULL, 0, response);
}
