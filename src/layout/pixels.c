#include "layout/pixels.h"

#include <inttypes.h>
#include <stdio.h>

#include "support/array.h"
#include "support/memory.h"

enum { PIECE = 256 };

/* At most PIECE pixels from [i, j] along `axis`. */
typedef struct line_piece {
  int64_t i, j;
  int axis;
  int64_t count;
} line_piece;

static line_piece piece_at(int64_t i, int64_t j, int axis, int64_t start, int64_t count) {
  return (line_piece){axis ? i : i + start, axis ? j + start : j, axis,
                      wg_min(PIECE, count - start)};
}

static void get(const wgrid_array *array, line_piece piece, double *values) {
  wg_get_line(array, piece.i, piece.j, piece.axis, piece.count, values);
}

static int has_gain(const wg_pixels *pixels) {
  return wg_is_present(&pixels->beam) || pixels->profile || pixels->exponent;
}

static wgrid_array part_of(const wgrid_array *array, int part) {
  if (!wg_is_complex(array->type))
    return part ? (wgrid_array){0} : *array;
  return part ? wg_imaginary_part(array) : wg_real_part(array);
}

static void trace_profile(const wg_pixels *pixels, line_piece piece, double *gains) {
  const wg_dish_profile *profile = pixels->profile;
  const wg_sky *sky = pixels->whole_sky;
  const int along = piece.axis, across = !along;
  const int64_t first[2] = {pixels->corner[0] + piece.i, pixels->corner[1] + piece.j};
  const wg_pixel_line line = {{profile->axis[along], profile->axis[across], profile->axis[2]},
                              sky->center[along],
                              sky->pixsize[along],
                              sky->center[across] + wg_sky_offset(sky, across, first[across]),
                              first[along] - sky->npix[along] / 2,
                              piece.count};
  if (profile->coefficients) {
    pixels->trace_profile(profile, &line, gains);
    return;
  }
  for (int64_t k = 0; k < piece.count; k++) {
    const double l = line.center + (double)(line.first + k) * line.step;
    gains[k] = wg_airy(profile->scale * wg_sine_from(line.axis, l, line.m));
  }
}

/* Lines are short and far apart, so the processor would not fetch a later one by itself. */
static void fetch_ahead(const wgrid_array *array, line_piece piece) {
  enum { AHEAD = 3, CACHE_LINE = 64 };
  const int64_t i = piece.i + (piece.axis ? AHEAD : 0), j = piece.j + (piece.axis ? 0 : AHEAD);
  if (array->stride[piece.axis] != 1 || i >= array->shape[0] || j >= array->shape[1])
    return;
  const int64_t size = (int64_t)wg_type_size(array->type);
  const char *line = (const char *)array->data + size * wg_offset(array, i, j);
  for (int64_t byte = 0; byte < piece.count * size; byte += CACHE_LINE)
    __builtin_prefetch(line + byte, 0, 2);
}

/* What joins one part of x to the real image is Re(g) for its real part, and -Im(g) for its
 * imaginary part. That is `scale` times `shape`. */
typedef struct line_gains {
  double scale; /* 0 if the part is not reached */
  double shape[PIECE];
} line_gains;

static void find_gains(const wg_pixels *pixels, line_piece piece, int image_part,
                       line_gains *gains) {

  const int beam_part = image_part != pixels->part, has_beam = wg_is_present(&pixels->beam);
  gains->scale = 0;
  if (beam_part && !wg_is_complex(pixels->beam.type))
    return;
  gains->scale =
      ldexp(image_part > pixels->part ? -1 : 1, (int)wg_clamp(pixels->exponent, -1074, 1023));
  if (!has_beam && !pixels->profile) {
#pragma omp simd
    for (int64_t k = 0; k < piece.count; k++)
      gains->shape[k] = 1;
  }
  if (has_beam) {
    const wgrid_array part = part_of(&pixels->beam, beam_part);
    fetch_ahead(&pixels->beam, piece);
    get(&part, piece, gains->shape);
  }
  if (!pixels->profile)
    return;
  double dish[PIECE];
  trace_profile(pixels, piece, has_beam ? dish : gains->shape);
  if (!has_beam)
    return;
#pragma omp simd
  for (int64_t k = 0; k < piece.count; k++)
    gains->shape[k] *= dish[k];
}

static void read_piece(const wg_pixels *pixels, line_piece piece, double *values) {
  int is_started = 0;
  for (int part = 0; part <= wg_is_complex(pixels->array.type); part++) {
    line_gains gains;
    double later[PIECE], *given = is_started ? later : values;
    const wgrid_array array = part_of(&pixels->array, part);
    find_gains(pixels, piece, part, &gains);
    if (gains.scale == 0)
      continue;
    get(&array, piece, given);
    const double scale = gains.scale, *shape = gains.shape;
#pragma omp simd
    for (int64_t k = 0; k < piece.count; k++)
      given[k] *= scale * shape[k]; /* NOLINT(clang-analyzer-core.UndefinedBinaryOperatorResult) */
    for (int64_t k = 0; is_started && k < piece.count; k++)
      values[k] += later[k];
    is_started = 1;
  }
  if (!is_started)
    memset(values, 0, (size_t)piece.count * sizeof *values);
}

static void add_products(const line_gains *gains, int64_t count, const double *values,
                         double *sums) {
  const double scale = gains->scale, *shape = gains->shape;
#pragma omp simd
  for (int64_t k = 0; k < count; k++) {
    /* Past the horizon the value is 0, and the beam may be anything. */
    const double gain = shape[k], usable = values[k] == 0 ? 0 : gain;
    sums[k] += scale * usable * values[k];
  }
}

static void write_piece(const wg_pixels *pixels, line_piece piece, const double *values) {
  for (int part = 0; part <= wg_is_complex(pixels->array.type); part++) {
    line_gains gains;
    double sums[PIECE];
    const wgrid_array array = part_of(&pixels->array, part);
    find_gains(pixels, piece, part, &gains);
    if (pixels->adds && gains.scale == 0)
      continue;
    if (pixels->adds)
      get(&array, piece, sums);
    else
      memset(sums, 0, (size_t)piece.count * sizeof *sums);
    if (gains.scale != 0)
      add_products(&gains, piece.count, values, sums);
    wg_set_line(&array, piece.i, piece.j, piece.axis, piece.count, sums);
  }
}

static int is_plain(const wg_pixels *pixels) {
  return !has_gain(pixels) && !pixels->part && !wg_is_complex(pixels->array.type);
}

void wg_read_pixels(const wg_pixels *pixels, int64_t i, int64_t j, int axis, int64_t count,
                    double *values) {
  if (is_plain(pixels))
    wg_get_line(&pixels->array, i, j, axis, count, values);
  else
    for (int64_t start = 0; start < count; start += PIECE)
      read_piece(pixels, piece_at(i, j, axis, start, count), values + start);
}

void wg_write_pixels(const wg_pixels *pixels, int64_t i, int64_t j, int axis, int64_t count,
                     const double *values) {
  if (is_plain(pixels) && !pixels->adds)
    wg_set_line(&pixels->array, i, j, axis, count, values);
  else
    for (int64_t start = 0; start < count; start += PIECE)
      write_piece(pixels, piece_at(i, j, axis, start, count), values + start);
}

typedef struct pixel_search {
  const wg_pixels *pixels;
  const wg_sky *sky;
  int axis; /* along which lines are read */
  struct line_finding {
    double peak;
    int64_t first_bad; /* plus 1 */
  } * found;
} pixel_search;

static void search_line(void *context, int64_t line, int thread) {
  (void)thread;
  const pixel_search *search = context;
  const int axis = search->axis;
  const int64_t length = search->sky->npix[axis];
  struct line_finding found = {0};
  for (int64_t start = 0; start < length && !found.first_bad; start += PIECE) {
    double values[PIECE], n_minus_1, factor;
    const line_piece piece = piece_at(axis ? line : 0, axis ? 0 : line, axis, start, length);
    wg_read_pixels(search->pixels, piece.i, piece.j, axis, piece.count, values);
    for (int64_t k = 0; k < piece.count && !found.first_bad; k++)
      if (!(fabs(values[k]) <= found.peak) &&
          wg_sky_pixel(search->sky, axis ? line : start + k, axis ? start + k : line, &n_minus_1,
                       &factor))
        found = (struct line_finding){fabs(values[k]), isfinite(values[k]) ? 0 : start + k + 1};
  }
  search->found[line] = found;
}

static wgrid_status refuse_pixel(const wg_pixels *pixels, int64_t i, int64_t j) {
  char imaginary[32] = "", layer[32] = "", slice[40] = "";
  double value[2];
  wg_get_complex(&pixels->array, i, j, value);
  if (wg_is_complex(pixels->array.type))
    (void)snprintf(imaginary, sizeof imaginary, "%+gi", value[1]);
  if (pixels->layer)
    (void)snprintf(layer, sizeof layer, ", %" PRId64, pixels->layer);
  if (pixels->slice)
    (void)snprintf(slice, sizeof slice, " of slice %" PRId64, pixels->slice);
  return wg_fail(
      WGRID_ERROR_VALUE, "%s is %g%s at pixel %" PRId64 ", %" PRId64 "%s%s; it%s must be finite",
      pixels->name, value[0], imaginary, pixels->corner[0] + i + 1, pixels->corner[1] + j + 1,
      layer, slice, isfinite(value[0]) && isfinite(value[1]) ? " times its beam" : "");
}

wgrid_status wg_pixels_peak(const wg_pixels *pixels, const wg_sky *sky, wg_run *run, double *peak) {
  wg_arena arena = {0};
  pixel_search search = {pixels, sky, wg_fast_axis(&pixels->array), NULL};
  const int64_t lines = sky->npix[!search.axis];
  WG_NEW(&arena, search.found, lines);
  const int busy_threads = run->busy_threads;
  wg_run_allot(run, 2e-9 * (double)wg_length(&pixels->array));
  wgrid_status status = wg_parallel(run, lines, search_line, &search);
  run->busy_threads = busy_threads;
  *peak = 0;
  for (int64_t line = 0; line < lines && status == WGRID_OK; line++) {
    const int64_t along = search.found[line].first_bad - 1;
    *peak = wg_fmax(search.found[line].peak, *peak);
    if (along >= 0)
      status = refuse_pixel(pixels, search.axis ? line : along, search.axis ? along : line);
  }
  wg_arena_free(&arena);
  return status;
}
