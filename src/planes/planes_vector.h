/* The plane stage's two passes. Each function serves both directions, as its own transpose. */
#include "fft/fft_vector.h"
#include "planes/copy_vector.h"

enum { TILE_VECTORS = WG_TILE / PAIRS }; /* along u */

/* Between a panel along v and the ribbon's tiles, for the PAIRS values of u in `part`. */
INLINE void move_tiles(int to_image, const wg_plane_job *job, wg_ribbon ribbon, int64_t part,
                       vec *panel) {
  const wg_tiles *tiles = job->tiles;
  const wg_half *half = &tiles->halves[ribbon.half];
  for (int64_t word = 0; word < tiles->words; word++)
    for (uint64_t bits = half->occupied[ribbon.tile_u * tiles->words + word]; bits;
         bits &= bits - 1) {
      const int64_t tile_v = 64 * word + __builtin_ctzll(bits);
      const int32_t *slots = job->planes->axes[1].slot + tile_v * WG_TILE;
      vec *cells = (vec *)job->pool +
                   wg_slot(tiles, half, ribbon.tile_u, tile_v) * WG_TILE * TILE_VECTORS + part;
      UNROLLED for (int64_t v = 0; v < WG_TILE; v++) {
        if (to_image)
          panel[slots[v]] += cells[v * TILE_VECTORS];
        else
          cells[v * TILE_VECTORS] = panel[slots[v]];
      }
    }
}

/* Between a panel along v and the halfway buffer, which has lines in its lanes and not u. */
INLINE void move_lines(int to_image, const wg_plane_job *job, vec *halfway, vec *panel) {
  const wg_planes *planes = job->planes;
  const int64_t size = planes->grid->size[1], center = planes->sky->npix[1] / 2;
  const int64_t pitch = wg_strip_pitch(job->ribbons), lines = planes->axes[1].count;
  for (int64_t line = 0; line < lines; line += PAIRS, halfway += pitch) {
    vec square[PAIRS], *places[PAIRS];
    UNROLLED for (int k = 0; k < PAIRS; k++) {
      places[k] = panel + line + k - center + (line + k < center ? size : 0);
      square[k] = to_image ? *places[k] : halfway[k];
    }
    v_transpose(square);
    UNROLLED for (int k = 0; k < PAIRS; k++) * (to_image ? halfway + k : places[k]) = square[k];
  }
}

/* Has a part of the next ribbon's tiles fetched. They follow one another in the pool. */
INLINE void await_tiles(const wg_plane_job *job, int64_t index, int64_t part, lookahead *ahead) {
  if (index + 1 == job->ribbons)
    return;
  const wg_tiles *tiles = job->tiles;
  const wg_ribbon next = tiles->ribbons[job->first_ribbon + index + 1];
  const int64_t slot = wg_slot(tiles, &tiles->halves[next.half], next.tile_u, 0);
  const int64_t vectors = wg_min(next.tiles, tiles->capacity - slot) * WG_TILE;
  ahead->line = (vec *)job->pool + slot * WG_TILE * TILE_VECTORS + part * vectors;
  ahead->count[1] = (uint64_t)vectors;
}

INLINE void transform_ribbon(int to_image, const wg_plane_job *job, int64_t index, int thread) {
  const wg_axis *axis = &job->planes->axes[1];
  const wg_ribbon ribbon = job->tiles->ribbons[job->first_ribbon + index];
  const int64_t size = axis->fft.size, center = job->planes->sky->npix[1] / 2;
  vec *panel = wg_scratch_of(job->scratch, thread);
  for (int64_t part = 0; part < TILE_VECTORS; part++) {
    vec *halfway = (vec *)job->halfway + index * WG_TILE + part * PAIRS;
    /* Toward the image this part's lines are written next; toward the grid the next part's are
     * read. */
    lookahead ahead = {halfway + (to_image ? 0 : PAIRS),
                       NULL,
                       (uint64_t)wg_strip_pitch(job->ribbons),
                       {(uint64_t)axis->count, 0},
                       0};
    if (!to_image && part + 1 == TILE_VECTORS)
      ahead.count[0] = 0;
    await_tiles(job, index, part, &ahead);
    if (to_image) {
      memset(panel, 0, (size_t)size * sizeof *panel);
      move_tiles(1, job, ribbon, part, panel);
      move_lines(1, job, halfway, transform(&axis->fft, 1, panel, ahead));
    } else {
      memset(panel + axis->count - center, 0, (size_t)(size - axis->count) * sizeof *panel);
      move_lines(0, job, halfway, panel);
      move_tiles(0, job, ribbon, part, transform(&axis->fft, -1, panel, ahead));
    }
  }
}

static void ribbons_to_image(void *job, int64_t index, int thread) {
  transform_ribbon(1, job, index, thread);
}

static void ribbons_to_grid(void *job, int64_t index, int thread) {
  transform_ribbon(0, job, index, thread);
}

/* Between a panel along u and a plane's ribbons. A negative half is the conjugate mirror image. */
INLINE void move_ribbons(int to_image, const wg_plane_job *job, int64_t plane, int64_t strip,
                         vec *panel) {
  const wg_axis *axis = &job->planes->axes[0];
  const wg_half *halves = wg_plane(job->tiles, plane);
  vec *halfway = (vec *)job->halfway + strip * wg_strip_pitch(job->ribbons);
  UNROLLED for (int is_mirror = 0; is_mirror < 2;
                is_mirror++) for (int64_t k = halves[is_mirror].ribbons_before;
                                  k < halves[is_mirror + 1].ribbons_before; k++) {
    const int32_t *slots = (is_mirror ? axis->mirror_slot : axis->slot) +
                           (int64_t)job->tiles->ribbons[k].tile_u * WG_TILE;
    vec *cells = halfway + (k - job->first_ribbon) * WG_TILE;
    UNROLLED for (int u = 0; u < WG_TILE; u++) {
      if (to_image)
        panel[slots[u]] += is_mirror ? v_conjugate(cells[u]) : cells[u];
      else
        cells[u] = is_mirror ? v_conjugate(panel[slots[u]]) : panel[slots[u]];
    }
  }
}

/* The same without w, where two strips of real lines are the two parts of one panel. */
INLINE void move_flat_ribbons(int to_image, const wg_plane_job *job, int64_t strip, vec *panel) {
  const wg_axis *axis = &job->planes->axes[0];
  const int64_t pitch = wg_strip_pitch(job->ribbons);
  for (int64_t k = 0; k < job->ribbons; k++) {
    const int64_t first = (int64_t)job->tiles->ribbons[job->first_ribbon + k].tile_u * WG_TILE;
    vec *cells = (vec *)job->halfway + strip * pitch + k * WG_TILE;
    for (int64_t u = 0; u < WG_TILE; u++) {
      vec *plus = panel + axis->slot[first + u], *minus = panel + axis->mirror_slot[first + u];
      if (to_image) {
        const vec turned = v_times_i(cells[u + pitch]);
        *plus += cells[u] + turned;
        *minus += v_conjugate(cells[u] - turned);
      } else {
        cells[u] = *plus + v_conjugate(*minus);
        cells[u + pitch] = v_times_i(v_conjugate(*minus) - *plus);
      }
    }
  }
}

/* The panel's vectors for the two columns from `first` + 2 `side`. */
INLINE void places_of(vec *panel, int64_t size, int64_t first, int side, vec *places[2]) {
  const int64_t offset = first / 2;
  places[0] = panel + (side && offset ? size - offset : offset);
  places[1] = panel + (side ? size - offset - 1 : offset + 1);
}

/* Multiplies by exp(2 pi i w depth), or takes the real part after its conjugate. */
INLINE void apply_screen(int to_image, const wg_plane_job *job, int64_t plane, int adds,
                         const double *depths, vec *pixels, vec *panel) {
  const int64_t size = job->planes->grid->size[0], columns = job->planes->axes[0].count;
  const int is_mirrored = !job->planes->sky->is_facet;
  const double w = ((double)plane + 0.5) * (double)wg_max(job->planes->grid->slab_planes, 1);
  for (int64_t first = 0; first < columns; first += 4) {
    vec cosine = v_all(0), sine = v_all(0);
    UNROLLED for (int side = 1; side >= 0; side--) { /* so that column 0 overwrites column -0 */
      vec re, im, *places[2], *pixel = pixels + first / 2 + side;
      if (side == 1 || !is_mirrored) {
        v_sincos_product(w, depths, &cosine, &sine);
        depths += LANES;
      }
      places_of(panel, size, first, side, places);
      if (to_image) {
        v_split(*places[0], *places[1], &re, &im);
        *pixel = v_fma(re, cosine, v_fma(im, sine, adds ? *pixel : v_all(0)));
      } else {
        v_join(*pixel * cosine, *pixel * sine, places[0], places[1]);
      }
    }
  }
}

INLINE void pack_flat_strips(int to_image, const wg_plane_job *job, vec *pixels, vec *panel) {
  const int64_t size = job->planes->grid->size[0], columns = job->planes->axes[0].count;
  for (int64_t first = 0; first < columns; first += 4)
    UNROLLED for (int side = 1; side >= 0; side--) {
      vec re, im, *places[2], *pixel = pixels + first / 2 + side;
      places_of(panel, size, first, side, places);
      if (to_image) {
        v_split(*places[0], *places[1], &re, &im);
        pixel[0] = job->adds ? pixel[0] + re : re;
        pixel[columns / 2] = job->adds ? pixel[columns / 2] + im : im;
      } else {
        v_join(pixel[0], pixel[columns / 2], places[0], places[1]);
      }
    }
}

/* Zeros what the next step does not write. */
INLINE void clear_panel(int to_image, const wg_axis *axis, vec *panel) {
  const int64_t first = to_image ? 0 : axis->count / 2;
  const int64_t end = axis->fft.size - (to_image ? 0 : axis->count / 2 - 1);
  memset(panel + first, 0, (size_t)(end - first) * sizeof *panel);
}

/* What follows a plane's transform of a strip. Toward the image, that is its pixels and then the
 * next plane or strip in the halfway buffer; toward the grid, the reverse. */
INLINE lookahead after_strip(int to_image, const wg_plane_job *job, int64_t strip, int64_t plane,
                             int64_t strips_each) {
  const int64_t pitch = wg_strip_pitch(job->ribbons), vectors = job->planes->axes[0].count / 2;
  const int is_last = plane + 1 == job->end_plane;
  const int64_t wanted = to_image ? (is_last ? job->first_plane : plane + 1) : plane;
  const int64_t first = wg_plane(job->tiles, wanted)->ribbons_before;
  const int64_t ribbons = wg_plane(job->tiles, wanted + 1)->ribbons_before - first;
  const int64_t next = strip + (is_last ? strips_each : 0),
                has_next = next * PAIRS < job->planes->axes[1].count;
  const int needs_pixels = to_image ? plane == job->first_plane : is_last && has_next;
  return (lookahead){(vec *)job->halfway + (to_image ? next : strip) * pitch +
                         (first - job->first_ribbon) * WG_TILE,
                     (vec *)job->image + (to_image ? strip : next) * vectors,
                     PAIRS,
                     {(uint64_t)(has_next || !to_image ? ribbons * WG_TILE * strips_each : 0),
                      (uint64_t)(needs_pixels ? vectors * strips_each : 0)},
                     0};
}

INLINE void transform_strip(int to_image, const wg_plane_job *job, int64_t strip, vec *scratch) {
  const wg_axis *axis = &job->planes->axes[0];
  vec *pixels = (vec *)job->image + strip * axis->count / 2;
  double *depths = (double *)scratch;
  vec *panel = (vec *)(depths + axis->count * PAIRS);
  find_depths(job->planes, strip, 0, axis->count, depths);
  int adds = job->adds;
  for (int64_t plane = job->first_plane; plane < job->end_plane; plane++) {
    const wg_half *halves = wg_plane(job->tiles, plane);
    if (halves[0].ribbons_before == halves[2].ribbons_before)
      continue;
    const lookahead ahead = after_strip(to_image, job, strip, plane, 1);
    clear_panel(to_image, axis, panel);
    if (to_image) {
      move_ribbons(1, job, plane, strip, panel);
      apply_screen(1, job, plane, adds, depths, pixels, transform(&axis->fft, 1, panel, ahead));
    } else {
      apply_screen(0, job, plane, 0, depths, pixels, panel);
      move_ribbons(0, job, plane, strip, transform(&axis->fft, -1, panel, ahead));
    }
    adds = 1;
  }
}

INLINE void transform_flat_strips(int to_image, const wg_plane_job *job, int64_t strip,
                                  vec *panel) {
  const wg_axis *axis = &job->planes->axes[0];
  vec *pixels = (vec *)job->image + strip * axis->count / 2;
  const lookahead ahead = after_strip(to_image, job, strip, job->first_plane, 2);
  clear_panel(to_image, axis, panel);
  if (to_image) {
    move_flat_ribbons(1, job, strip, panel);
    pack_flat_strips(1, job, pixels, transform(&axis->fft, 1, panel, ahead));
  } else {
    pack_flat_strips(0, job, pixels, panel);
    move_flat_ribbons(0, job, strip, transform(&axis->fft, -1, panel, ahead));
  }
}

INLINE void transform_strips(int to_image, const wg_plane_job *job, int64_t task, int thread) {
  const int is_flat = wg_has_one_slab(job->planes->grid);
  vec *scratch = wg_scratch_of(job->scratch, thread);
  for (int64_t strip = 2 * task; strip < 2 * task + 2; strip += is_flat ? 2 : 1) {
    if (is_flat)
      transform_flat_strips(to_image, job, strip, scratch);
    else
      transform_strip(to_image, job, strip, scratch);
  }
}

static void strips_to_image(void *job, int64_t task, int thread) {
  transform_strips(1, job, task, thread);
}

static void strips_to_grid(void *job, int64_t task, int thread) {
  transform_strips(0, job, task, thread);
}

#define PLANE_LOOPS                                                                                \
  { ribbons_to_grid, ribbons_to_image, strips_to_grid, strips_to_image, read_image, write_image }
