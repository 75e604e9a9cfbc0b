#include "terms/factors.h"

#include <inttypes.h>
#include <math.h>

#include "support/numeric.h"

enum { PIECE = 512 };

/* `length` x `columns`, or with no `columns` any number of them. One column may be a row. */
static wgrid_status view_columns(const char *name, const wgrid_array *array, wg_kind kind,
                                 int64_t length, const char *unit, int64_t columns,
                                 wgrid_array *view) {
  WG_TRY(wg_check_kind(name, array, kind));
  const int64_t *shape = array->shape;
  *view = *array;
  if (shape[0] == length && (columns ? shape[1] == columns : shape[1] > 0))
    return WGRID_OK;
  if (shape[0] == 1 && shape[1] == length && columns <= 1)
    return wg_view_vector(name, array, kind, view);
  const char *advice = shape[1] == length && shape[0] > 0 && (!columns || shape[0] == columns)
                           ? ": transpose it"
                           : "";
  if (columns)
    return wg_fail(WGRID_ERROR_SHAPE,
                   "%s is %" PRId64 " x %" PRId64 "; it must be %" PRId64 " x %" PRId64
                   " (%s x beams)%s",
                   name, shape[0], shape[1], length, columns, unit, advice);
  return wg_fail(WGRID_ERROR_SHAPE,
                 "%s is %" PRId64 " x %" PRId64 "; it must be %" PRId64
                 " x k (%s x terms), with k at least 1%s",
                 name, shape[0], shape[1], length, unit, advice);
}

static wgrid_status view_beam_factors(const wg_factors *factors, const char *name,
                                      const wgrid_array *array, int64_t length, const char *unit,
                                      wgrid_array *view) {
  if (!wg_is_present(array))
    return WGRID_OK;
  if (!factors->beam_count)
    return wg_fail(WGRID_ERROR_SHAPE, "%s is given without beams; give beams, of nx x ny x b, too",
                   name);
  return view_columns(name, array, WG_COMPLEX_INPUT, length, unit, factors->beam_count, view);
}

wgrid_status wg_view_factors(wg_factors *factors, const wgrid_options *options,
                             const wg_samples *samples, const wg_sky *sky) {
  *factors = (wg_factors){.layers = 1};
  if (wg_is_present(&options->spectrum)) {
    WG_TRY(view_columns("spectrum", &options->spectrum, WG_REAL_INPUT, samples->channels,
                        "channels", 0, &factors->spectrum));
    factors->layers = factors->spectrum.shape[1];
    WG_TRY(wg_require_memory(4 * wg_box_area(wg_whole_box(sky)) * (double)factors->layers,
                             "an image with a layer for each column of spectrum"));
  }
  if (wg_is_present(&options->beams)) {
    WG_TRY(wg_view_stack("beams", &options->beams, WG_COMPLEX_INPUT,
                         (int64_t[]){sky->npix[0], sky->npix[1], 1}, "npix, for each beam",
                         &factors->beams));
    factors->beam_count = factors->beams.slices;
    if (!factors->beam_count)
      return wg_fail(WGRID_ERROR_SHAPE,
                     "beams is empty; it must be nx x ny x b, with b at least 1");
  }
  WG_TRY(view_beam_factors(factors, "beam_rows", &options->beam_rows, samples->rows, "rows",
                           &factors->beam_rows));
  return view_beam_factors(factors, "beam_channels", &options->beam_channels, samples->channels,
                           "channels", &factors->beam_channels);
}

/* Up to PIECE elements along an axis. */
typedef struct line_piece {
  int64_t count;
  int is_complex;
  double parts[2][PIECE];
  double sums[2]; /* of the parts' sizes: 0 if all are, and not finite if one is not */
} line_piece;

/* Returns the sum of all the sizes, which is at least the largest. */
static double read_piece(const wgrid_array *array, int64_t i, int64_t j, int axis, int64_t count,
                         line_piece *piece) {
  piece->count = count;
  piece->is_complex = wg_is_complex(array->type);
  piece->sums[1] = 0;
  for (int part = 0; part <= piece->is_complex; part++) {
    const wgrid_array view = part ? wg_imaginary_part(array) : *array;
    const double *values = piece->parts[part];
    double sum = 0;
    wg_get_line(&view, i, j, axis, count, piece->parts[part]);
#pragma omp simd reduction(+ : sum) simdlen(8)
    for (int64_t k = 0; k < count; k++)
      sum += fabs(values[k]);
    piece->sums[part] = sum;
  }
  return piece->sums[0] + piece->sums[1];
}

static double imaginary_at(const line_piece *piece, int64_t k) {
  return piece->is_complex ? piece->parts[1][k] : 0;
}

/* Of the larger part; infinite if either is not finite. */
static double size_at(const line_piece *piece, int64_t k) {
  return wg_fmax(wg_fmin(fabs(piece->parts[0][k]), HUGE_VAL),
                 wg_fmin(fabs(imaginary_at(piece, k)), HUGE_VAL));
}

static double bad_part(const wgrid_array *array, int64_t i, int64_t j) {
  double value[2];
  wg_get_complex(array, i, j, value);
  return isfinite(value[0]) ? value[1] : value[0];
}

static wgrid_status refuse_factor(const char *name, const wgrid_array *array, const char *unit,
                                  int64_t i, int64_t j) {
  return wg_fail(WGRID_ERROR_VALUE,
                 "%s is %g at %s %" PRId64 ", column %" PRId64 "; it must be finite", name,
                 bad_part(array, i, j), unit, i + 1, j + 1);
}

static wgrid_status check_channel_factors(const char *name, const wgrid_array *array, wg_run *run) {
  for (int64_t j = 0; wg_is_present(array) && j < array->shape[1]; j++)
    for (int64_t first = 0; first < array->shape[0]; first += PIECE) {
      line_piece piece;
      const double sum =
          read_piece(array, first, j, 0, wg_min(PIECE, array->shape[0] - first), &piece);
      for (int64_t k = 0; !isfinite(sum) && k < piece.count; k++)
        if (size_at(&piece, k) == HUGE_VAL)
          return refuse_factor(name, array, "channel", first + k, j);
      WG_TRY(wg_run_poll(run, run->done));
    }
  return WGRID_OK;
}

/* ---- Rows ---- */

typedef struct row_survey {
  wg_beam_term *beams;
  wg_run *run;
  struct row_finding {
    int64_t last, first_bad; /* the second plus 1 */
    int64_t *list;           /* filled in, on the second pass */
  } * found;
} row_survey;

static void note_rows(wg_beam_term *beam, struct row_finding *found, int64_t first, int64_t count) {
  line_piece piece;
  if (read_piece(&beam->row_factors, first, 0, 0, count, &piece) == 0)
    return;
  for (int64_t k = 0; k < count; k++) {
    const double size = size_at(&piece, k);
    if (size == 0)
      continue;
    if (size == HUGE_VAL && !found->first_bad)
      found->first_bad = first + k + 1;
    if (found->list)
      found->list[beam->rows.count] = first + k;
    if (beam->rows.count++ == 0)
      beam->rows.first = first + k;
    found->last = first + k;
    beam->row_peak = wg_fmax(size, beam->row_peak);
    beam->unit_rows += piece.parts[0][k] == 1 && imaginary_at(&piece, k) == 0;
  }
}

static void survey_rows(void *context, int64_t b, int thread) {
  const row_survey *survey = context;
  wg_beam_term beam = survey->beams[b];
  struct row_finding found = survey->found[b];
  const int64_t rows = beam.row_factors.shape[0];
  if (found.last >= 0 && !found.list)
    return;
  beam.rows.count = beam.unit_rows = 0;
  beam.row_peak = 0;
  for (int64_t first = 0; first < rows && !wg_run_should_stop(survey->run, thread); first += PIECE)
    note_rows(&beam, &found, first, wg_min(PIECE, rows - first));
  found.last = wg_max(found.last, 0);
  survey->beams[b] = beam;
  survey->found[b] = found;
}

static wgrid_status find_rows(const wg_factors *factors, wg_arena *arena, wg_run *run,
                              wg_beam_term *beams) {
  const int64_t count = factors->beam_count, rows = factors->beam_rows.shape[0];
  row_survey survey = {beams, run, NULL};
  WG_NEW(arena, survey.found, count);
  for (int64_t b = 0; b < count; b++) {
    beams[b].row_factors = wg_submatrix(&factors->beam_rows, 0, b, rows, 1);
    survey.found[b].last = -1;
  }
  WG_TRY(wg_parallel(run, count, survey_rows, &survey));
  for (int64_t b = 0; b < count; b++) {
    struct row_finding *found = &survey.found[b];
    wg_subset *subset = &beams[b].rows;
    if (found->first_bad)
      return refuse_factor("beam_rows", &factors->beam_rows, "row", found->first_bad - 1, b);
    const int64_t range = found->last + 1 - subset->first;
    if (wg_is_nearly_all((double)subset->count, (double)rows))
      *subset = (wg_subset){.count = rows};
    else if (subset->count && wg_is_nearly_all((double)subset->count, (double)range))
      subset->count = range;
    else if (subset->count)
      WG_NEW(arena, found->list, subset->count);
    subset->list = found->list;
  }
  WG_TRY(wg_parallel(run, count, survey_rows, &survey));
  wg_release(arena, survey.found);
  return WGRID_OK;
}

/* ---- Boxes ---- */

typedef struct box_survey {
  const wgrid_array *image;
  const wg_sky *sky;
  int axis; /* of a line */
  struct line_extent {
    int64_t first, end; /* of the pixels that are not 0 */
    int64_t first_bad;  /* plus 1 */
    double peak;
    int is_complex;
  } * lines;
} box_survey;

/* The slow way: puts 0 past the horizon, and sums up again with the largest size. */
static double look_closely(const box_survey *survey, int64_t line, int64_t start, line_piece *piece,
                           struct line_extent *found) {
  double peak = 0, n_minus_1, factor;
  piece->sums[1] = 0;
  for (int64_t k = 0, at = start; k < piece->count; k++, at++) {
    if (!wg_sky_pixel(survey->sky, survey->axis ? line : at, survey->axis ? at : line, &n_minus_1,
                      &factor))
      piece->parts[0][k] = piece->parts[1][k] = 0;
    if (size_at(piece, k) == HUGE_VAL && !found->first_bad)
      found->first_bad = at + 1;
    peak = wg_fmax(size_at(piece, k), peak);
    piece->sums[1] += fabs(imaginary_at(piece, k));
  }
  return peak;
}

static void survey_line(void *context, int64_t line, int thread) {
  (void)thread;
  const box_survey *survey = context;
  const int axis = survey->axis;
  const int64_t length = survey->sky->npix[axis];
  struct line_extent found = {0};
  for (int64_t start = 0; start < length; start += PIECE) {
    line_piece piece;
    double size = read_piece(survey->image, axis ? line : start, axis ? start : line, axis,
                             wg_min(PIECE, length - start), &piece);
    if (size != 0 && (!isfinite(size) || survey->sky->visible < wg_length(survey->image)))
      size = look_closely(survey, line, start, &piece, &found);
    if (size == 0)
      continue;
    int64_t first = 0, end = piece.count;
    while (size_at(&piece, first) == 0)
      first++;
    while (size_at(&piece, end - 1) == 0)
      end--;
    found.first = found.end ? found.first : start + first;
    found.end = start + end;
    found.peak = wg_fmax(size, found.peak);
    found.is_complex |= piece.sums[1] != 0;
  }
  survey->lines[line] = found;
}

static wgrid_status refuse_beam(const box_survey *survey, int64_t b, int64_t line) {
  const int64_t along = survey->lines[line].first_bad - 1;
  const int64_t i = survey->axis ? line : along, j = survey->axis ? along : line;
  return wg_fail(WGRID_ERROR_VALUE,
                 "beams is %g at pixel %" PRId64 ", %" PRId64 " of beam %" PRId64
                 "; it must be finite",
                 bad_part(survey->image, i, j), i + 1, j + 1, b + 1);
}

static wgrid_status find_box(box_survey *survey, wg_run *run, int64_t b, wg_beam_term *beam) {
  const int axis = survey->axis = wg_fast_axis(&beam->image);
  const int64_t lines = survey->sky->npix[!axis];
  survey->image = &beam->image;
  WG_TRY(wg_parallel(run, lines, survey_line, survey));
  int64_t first[2] = {INT64_MAX, INT64_MAX}, end[2] = {0, 0};
  int is_complex = 0;
  beam->peak = 0;
  for (int64_t line = 0; line < lines; line++) {
    const struct line_extent *found = &survey->lines[line];
    if (found->first_bad)
      return refuse_beam(survey, b, line);
    if (!found->end)
      continue;
    first[axis] = wg_min(first[axis], found->first);
    end[axis] = wg_max(end[axis], found->end);
    first[!axis] = wg_min(first[!axis], line);
    end[!axis] = line + 1;
    beam->peak = wg_fmax(found->peak, beam->peak);
    is_complex |= found->is_complex;
  }
  const wg_box box = {{first[0], first[1]}, {end[0] - first[0], end[1] - first[1]}};
  if (!end[0])
    beam->box = (wg_box){0};
  else if (!wg_is_nearly_all(wg_box_area(box), wg_box_area(beam->box)))
    beam->box = box;
  if (wg_is_complex(beam->image.type) && !is_complex)
    beam->image = wg_real_part(&beam->image);
  return WGRID_OK;
}

wgrid_status wg_survey_factors(const wg_factors *factors, wg_arena *arena, wg_run *run,
                               const wg_samples *samples, const wg_sky *sky, wg_beam_term **beams) {
  WG_TRY(check_channel_factors("spectrum", &factors->spectrum, run));
  WG_TRY(check_channel_factors("beam_channels", &factors->beam_channels, run));
  WG_NEW(arena, *beams, wg_max(factors->beam_count, 1));
  for (int64_t b = 0; b < wg_max(factors->beam_count, 1); b++)
    (*beams)[b] = (wg_beam_term){
        .box = wg_whole_box(sky), .peak = 1, .rows.count = samples->rows, .row_peak = 1};
  if (!factors->beam_count)
    return WGRID_OK;
  wg_run_allot(run, 1e-9 * (double)(factors->beam_count * (sky->visible + samples->rows)));
  box_survey survey = {.sky = sky};
  WG_NEW(arena, survey.lines, wg_max(sky->npix[0], sky->npix[1]));
  for (int64_t b = 0; b < factors->beam_count; b++) {
    (*beams)[b].image = wg_layer_of(&factors->beams, b, 0);
    WG_TRY(find_box(&survey, run, b, &(*beams)[b]));
  }
  wg_release(arena, survey.lines);
  return wg_is_present(&factors->beam_rows) ? find_rows(factors, arena, run, *beams) : WGRID_OK;
}
