/* Many rows and channels, in every layout and order, against densities found by sorting. */
#include "support/posix.h"

#include "fixture.h"

enum { LONG = 1061, SHORT = 75, MANY = LONG * SHORT };
typedef enum channel_order { RISING, FALLING, WINDOWS, SHUFFLED, ORDERS } channel_order;
typedef enum layout { BY_ROWS, BY_COLUMNS, ABSENT } layout;

static int rows, channels, rank_of[LONG]; /* each column, by frequency */
static double uvw[LONG][3], freq[LONG], wgt_room[MANY], got_room[MANY], wanted[MANY];
static uint8_t mask[MANY];
static wgrid_observation obs;
static const wgrid_field usual = {{48, 37}, {0.004, 0.003}};

static wgrid_array matrix(void *data, layout order, int is_single) {
  return (order == BY_ROWS ? wgrid_row_major : wgrid_column_major)(
      data, is_single ? WGRID_FLOAT32 : WGRID_FLOAT64, rows, channels);
}

/* The windows are the top third of the band, falling, and then the rest, rising. */
static int rank_in(channel_order order, int column) {
  if (order == SHUFFLED)
    return column * 7 % channels;
  if (order == WINDOWS && column >= channels / 3)
    return column - channels / 3;
  return order == RISING ? column : channels - 1 - column;
}

/* The band's ends, a wide and a narrow part of it, a row and some samples are flagged. */
static void observe(int is_wide, channel_order order, layout of_wgt, int is_single) {
  rows = is_wide ? SHORT : LONG;
  channels = MANY / rows;
  obs = (wgrid_observation){.size = sizeof obs,
                            .uvw = doubles(uvw, rows, 3),
                            .freq = doubles(freq, channels, 1),
                            .wgt = matrix(wgt_room, of_wgt, is_single),
                            .mask = wgrid_row_major(mask, WGRID_BOOL, rows, channels)};
  for (int k = 0; k < 3 * rows; k++) {
    const double size = draw();
    uvw[k / 3][k % 3] = k / 3 == 7 ? (double)NAN : 60 * size * fabs(draw());
  }
  for (int k = 0; k < MANY; k++) {
    const int row = k / channels, column = k % channels;
    const int rank = rank_of[column] = rank_in(order, column);
    freq[column] = 2e8 + 2e8 * rank / channels;
    mask[k] = row != 7 && rank > 2 && rank < channels - 2 && (rank < 13 || rank > 42) &&
              rank != 50 && draw() < 0.8;
    wg_set(&obs.wgt, row, column, mask[k] ? (draw() < 0.9) * exp(2 * draw()) : (double)NAN, 0);
  }
  if (of_wgt == ABSENT)
    obs.wgt = (wgrid_array){0};
}

static double uv_distance(int sample) {
  return hypot(wavelengths(&obs, sample / channels, sample % channels, 0),
               wavelengths(&obs, sample / channels, sample % channels, 1));
}

static double given_weight(int sample, const double uv_range[2]) {
  if (!mask[sample] || uv_distance(sample) < uv_range[0] || uv_distance(sample) >= uv_range[1])
    return 0;
  return obs.wgt.data ? wg_get(&obs.wgt, sample / channels, sample % channels) : 1;
}

typedef struct placed {
  double cell[2];
  int sample;
} placed;

static int by_cell(const void *first, const void *second) {
  const double *a = ((const placed *)first)->cell, *b = ((const placed *)second)->cell;
  const int axis = a[0] == b[0];
  return (a[axis] > b[axis]) - (a[axis] < b[axis]);
}

/* Sets `wanted` in the channels whose ranks are from `first` to before `end`. */
static void weigh_band(const wgrid_field *field, const wgrid_weighting *briggs, int first,
                       int end) {
  static placed list[MANY];
  static double density[MANY];
  int count = 0;
  for (int k = 0; k < MANY; k++) {
    const int row = k / channels, column = k % channels;
    if (rank_of[column] < first || rank_of[column] >= end)
      continue;
    wanted[k] = given_weight(k, briggs->uv_range);
    for (int axis = 0; axis < 2; axis++)
      list[count].cell[axis] =
          floor(copysign(1, uvw[row][1]) * wavelengths(&obs, row, column, axis) *
                (double)field->npix[axis] * field->pixsize[axis]);
    list[count].sample = k;
    count += wanted[k] > 0;
  }
  qsort(list, (size_t)count, sizeof *list, by_cell);
  double total = 0, squares = 0;
  for (int start = 0, next = 0; start < count;) {
    double sum = 0;
    while (next < count && by_cell(&list[start], &list[next]) == 0)
      sum += wanted[list[next++].sample];
    total += sum;
    squares += sum * sum;
    while (start < next)
      density[start++] = sum;
  }
  for (int k = 0; k < count; k++)
    wanted[list[k].sample] *=
        exp(-pow(WG_PI * briggs->taper * uv_distance(list[k].sample), 2) / log(16)) /
        (1 + 25 * total / squares * density[k]);
}

static wgrid_weighting plain_briggs(void) {
  wgrid_weighting briggs;
  wgrid_weighting_init(&briggs, sizeof briggs);
  briggs.weighting = WGRID_BRIGGS;
  return briggs;
}

static void expect_weights(const wgrid_field *field, const wgrid_weighting *briggs,
                           wgrid_array got) {
  memset(got_room, 0xff, sizeof got_room);
  if (!CHECK_OK(wgrid_weights(&obs, field, briggs, NULL, &got)))
    return;
  const double tolerance = got.type == WGRID_FLOAT32 ? 1e-7 : 1e-12;
  int wrong = 0;
  for (int k = 0; k < MANY; k++)
    wrong += !(fabs(wg_get(&got, k / channels, k % channels) - wanted[k]) <= tolerance * wanted[k]);
  CHECK(wrong == 0, "%d weights of %d x %d are wrong", wrong, rows, channels);
}

static void every_layout_and_instruction_set_follows_the_definition(void) {
  static const char *const sets[] = {"portable", "avx2", "avx512"};
  const wgrid_weighting briggs = plain_briggs();
  for (int k = 0; k < 2 * ORDERS * 3; k++) {
    observe(k % 2, (channel_order)(k / 2 % ORDERS), (layout)(k / 2 / ORDERS), draw() > 0);
    weigh_band(&usual, &briggs, 0, channels);
    for (int n = 0; n < 6; n++) {
      setenv("WGRID_ISA", sets[n / 2], 1);
      expect_weights(&usual, &briggs, matrix(got_room, (layout)(n % 2), draw() > 0));
    }
  }
  unsetenv("WGRID_ISA");
}

/* The second band starts within an octet. The fields leave some samples beyond the grid, and all.
 */
static void bands_ranges_tapers_and_far_cells_hold_in_every_layout(void) {
  const wgrid_field fields[] = {{{9, 20}, {1, 1}}, {{64, 64}, {1e30, 1e30}}};
  wgrid_weighting briggs = plain_briggs();
  briggs.channels_out = 3;
  briggs.taper = 0.01;
  briggs.uv_range[0] = 0.2;
  briggs.uv_range[1] = 50;
  for (int k = 0; k < 2 * 2 * ORDERS; k++) {
    observe(0, (channel_order)(k / 4), (layout)(k % 2), 1);
    for (int band = 0; band < 3; band++)
      weigh_band(&fields[k / 2 % 2], &briggs, band * channels / 3, (band + 1) * channels / 3);
    expect_weights(&fields[k / 2 % 2], &briggs, matrix(got_room, BY_ROWS, 0));
  }
}

static void any_number_of_threads_gives_the_same_bits(void) {
  const wgrid_weighting briggs = plain_briggs();
  wgrid_options options = default_options();
  for (int k = 0; k < 4; k++) {
    observe(k / 2, RISING, (layout)(k % 2), 0);
    const wgrid_array first = matrix(wanted, (layout)(k % 2), 0);
    const wgrid_array other = matrix(got_room, (layout)(k % 2), 0);
    for (options.nthreads = 1; options.nthreads < 6; options.nthreads += 2) {
      CHECK_OK(
          wgrid_weights(&obs, &usual, &briggs, &options, options.nthreads > 1 ? &other : &first));
      CHECK(options.nthreads == 1 || same_values(&first, &other), "the weights differ");
    }
  }
}

static void a_bad_weight_is_named_in_every_layout(void) {
  for (int k = 0; k < 2 * ORDERS; k++) {
    observe(1, (channel_order)(k / 2), (layout)(k % 2), 0);
    const wgrid_array got = matrix(got_room, BY_ROWS, 0);
    mask[69 * channels + 499] = mask[70 * channels + 99] = 1;
    wg_set(&obs.wgt, 69, 499, k % 3 ? -1 : 1e100, 0);
    wg_set(&obs.wgt, 70, 99, -2, 0);
    CHECK_REFUSED(wgrid_weights(&obs, &usual, NULL, NULL, &got), WGRID_ERROR_VALUE,
                  "at row 70, channel 500");
  }
}

/* The central pixel is the weighted mean of the visibilities' real parts. */
static void an_image_has_those_weights_and_the_unflagged_band(void) {
  static double complex vis[MANY];
  const wgrid_weighting briggs = plain_briggs();
  for (int k = 0; k < 2 * ORDERS; k++) {
    observe(0, (channel_order)(k / 2), (layout)(k % 2), 1);
    weigh_band(&usual, &briggs, 0, channels);
    obs.vis = wgrid_row_major(vis, WGRID_COMPLEX128, rows, channels);
    double sum = 0, total = 0;
    for (int n = 0; n < MANY; n++) {
      vis[n] = draw();
      sum += wanted[n] * creal(vis[n]);
      total += wanted[n];
    }
    wgrid_sky_image image = {.size = sizeof image};
    if (!CHECK_OK(wgrid_image(&obs, &usual, &briggs, NULL, &image)))
      return;
    const double centre = wg_get(&image.dirty, 24, 18);
    CHECK(fabs(centre - sum / total) < 1e-7, "the centre is %g, not %g", centre, sum / total);
    CHECK(fabs(image.freq - 3e8) < 1 && fabs(image.bandwidth - 2e8 * (channels - 5) / channels) < 1,
          "the band is %g Hz wide, at %g Hz", image.bandwidth, image.freq);
    wgrid_sky_image_free(&image);
  }
}

/* One iteration takes a tenth of a source, if the major cycle has the dirty image's weights. */
static void clean_keeps_those_weights(void) {
  static const float one[2] = {1, 0};
  wgrid_cleaning cleaning;
  wgrid_cleaning_init(&cleaning, sizeof cleaning);
  cleaning.niter = 1;
  cleaning.auto_threshold = 0;
  for (int k = 0; k < 2 * ORDERS; k++) {
    observe(0, (channel_order)(k / 2), BY_ROWS, 1);
    obs.vis = (wgrid_array){(void *)one, WGRID_COMPLEX64, {rows, channels}, {0, 0}};
    const wgrid_weighting weighting = weighting_of(k % 2 ? WGRID_BRIGGS : WGRID_NATURAL, 0);
    wgrid_sky_image image = {.size = sizeof image};
    if (!CHECK_OK(wgrid_clean(&obs, &usual, &weighting, &cleaning, NULL, &image)))
      return;
    const double left = wg_get(&image.residual, 24, 18);
    CHECK(fabs(left - 0.9) < 1e-5, "%g is left", left);
    wgrid_sky_image_free(&image);
  }
}

int main(void) {
  wg_keep_all_threads(1);
  RUN(every_layout_and_instruction_set_follows_the_definition);
  RUN(bands_ranges_tapers_and_far_cells_hold_in_every_layout);
  RUN(any_number_of_threads_gives_the_same_bits);
  RUN(a_bad_weight_is_named_in_every_layout);
  RUN(an_image_has_those_weights_and_the_unflagged_band);
  RUN(clean_keeps_those_weights);
  return check_finish();
}
