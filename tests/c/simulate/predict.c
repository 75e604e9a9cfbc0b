/* wgrid_predict against the equation, summed here. */
#include "records/sample.h"

enum { NX = 5, NY = 4, SOME_ROWS = 60, MOST_LAYERS = 8 };

static const double centre[2] = {1, 0.5}, pixsize = 0.01;
static sample data;
static double pixels[MOST_LAYERS][NY][NX];
static double complex values[4 * CHANNELS][SOME_ROWS];

static wgrid_prediction begin(wgrid_stokes_list stokes) {
  observe(&data, centre, centre);
  data.obs.uvw.shape[0] = SOME_ROWS;
  data.obs.vis = data.obs.wgt = data.obs.mask = (wgrid_array){0};
  data.obs.stokes = stokes;
  for (int k = 0; k < MOST_LAYERS * NX * NY; k++)
    pixels[k / (NX * NY)][k / NX % NY][k % NX] = sin(k * k);
  wgrid_prediction prediction;
  wgrid_prediction_init(&prediction, sizeof prediction);
  return prediction;
}

static wgrid_status predict(const wgrid_prediction *prediction) {
  const int slices = data.obs.stokes.count ? data.obs.stokes.count : 1;
  const wgrid_array vis =
      wgrid_column_major(values, WGRID_COMPLEX128, SOME_ROWS, slices * CHANNELS);
  memset(values, 0xFF, sizeof values);
  return wgrid_predict(&data.obs, prediction, &vis);
}

static wgrid_array layers(int count) {
  return wgrid_column_major(pixels, WGRID_FLOAT64, NX, NY * count);
}

/* Of 1 Jy, through the dish if there is one. */
static double complex fringe(const wgrid_prediction *given, int r, int c, double l, double m) {
  const double n = sqrt(1 - l * l - m * m), waves = data.freq[c] / 299792458;
  const double *p = given->pointing,
               cosine = l * p[0] + m * p[1] + n * sqrt(1 - p[0] * p[0] - p[1] * p[1]);
  const double x = WG_PI * given->dish * waves * sqrt(fmax(1 - cosine * cosine, 0));
  double amplitude = 0; /* 2 J1(x) / x, by its series */
  double term = 1;
  for (int k = 1; k < 40; k++) {
    amplitude += term;
    term *= -x * x / (4 * k * (k + 1));
  }
  return amplitude * amplitude *
         cexp(-2 * WG_PI * I * waves * dot(data.uvw[r], (double[]){l, m, 1 - n}));
}

static double complex of_layer(const wgrid_prediction *given, int layer, int r, int c, double l) {
  double complex sum = 0;
  for (int i = 0; i < NX; i++)
    for (int j = 0; j < NY; j++)
      sum += pixels[layer][j][i] * fringe(given, r, c, l + (i - 2) * pixsize, (j - 2) * pixsize);
  return sum;
}

#define EACH_SAMPLE                                                                                \
  for (int r = 0; r < SOME_ROWS; r += 7)                                                           \
    for (int c = 0; c < CHANNELS; c++)
#define CHECK_SLICE(slice, wanted)                                                                 \
  CHECK(cabs(values[(slice)*CHANNELS + c][r] - (wanted)) < 1e-8, "slice %d at %d, %d", slice, r, c)

static void sources_have_spectra_and_are_unpolarised(void) {
  const double sources[2][4] = {{0.1, -0.2, 2, -0.7}, {-0.3, 0.05, 1, 2}};
  for (int variant = 0; variant < 2; variant++) {
    wgrid_prediction given = begin((wgrid_stokes_list){4, {WGRID_Q, WGRID_XX, WGRID_RL, WGRID_I}});
    given.sources = wgrid_row_major(sources, WGRID_FLOAT64, 2, 4);
    given.reference = variant * 2e8;
    given.dish = variant * 6;
    given.pointing[0] = variant * 0.05;
    CHECK_OK(predict(&given));
    EACH_SAMPLE {
      const double ratio = data.freq[c] / (variant ? 2e8 : 108.5e6);
      const double complex sum = 2 * pow(ratio, -0.7) * fringe(&given, r, c, 0.1, -0.2) +
                                 ratio * ratio * fringe(&given, r, c, -0.3, 0.05);
      for (int slice = 0; slice < 4; slice++)
        CHECK_SLICE(slice, slice % 2 * sum);
    }
  }
}

static void an_array_has_slices_of_layers(void) {
  double spectrum[CHANNELS][2];
  wgrid_prediction given = begin((wgrid_stokes_list){2, {WGRID_V, WGRID_I}});
  for (int k = 0; k < 2 * CHANNELS; k++)
    spectrum[k / 2][k % 2] = cos(k);
  given.image = layers(4);
  given.image_slices = 2;
  given.pixsize[0] = given.pixsize[1] = pixsize;
  given.center[0] = 0.1;
  given.spectrum = wgrid_row_major(spectrum, WGRID_FLOAT64, CHANNELS, 2);
  given.sources = list_of((double[]){0, 0.2, 3}, 3);
  given.dish = 6;
  CHECK_OK(predict(&given));
  EACH_SAMPLE for (int slice = 0; slice < 2; slice++)
      CHECK_SLICE(slice, spectrum[c][0] * of_layer(&given, 2 * slice, r, c, 0.1) +
                             spectrum[c][1] * of_layer(&given, 2 * slice + 1, r, c, 0.1) +
                             3 * slice * fringe(&given, r, c, 0, 0.2));
  given.image_slices = 1;
  CHECK_OK(predict(&given));
  EACH_SAMPLE CHECK_SLICE(0, 0);
  data.obs.stokes.count = 1;
  given.image_slices = 2;
  CHECK_REFUSAL(predict(&given), WGRID_ERROR_SHAPE, "2 slices");
}

static wgrid_sky_image sky_of(wgrid_stokes_list stokes, int bands) {
  return (wgrid_sky_image){.size = sizeof(wgrid_sky_image),
                           .model = layers(stokes.count * bands),
                           .pixsize = {pixsize, pixsize},
                           .ra = centre[0],
                           .dec = centre[1],
                           .stokes = stokes};
}

/* The bands meet at 104.5 MHz, which is nearer to the first's middle than to the second's. */
static void stokes_parameters_become_correlations_in_each_band(void) {
  wgrid_sky_image sky = sky_of((wgrid_stokes_list){4, {WGRID_I, WGRID_Q, WGRID_U, WGRID_V}}, 2);
  sky.band_freq = list_of((double[]){103e6, 110e6}, 2);
  sky.band_width = list_of((double[]){3e6, 11e6}, 2);
  for (int is_linear = 0; is_linear < 2; is_linear++) {
    wgrid_prediction given =
        begin((wgrid_stokes_list){4, {WGRID_RR, WGRID_RL, WGRID_LR, WGRID_LL}});
    for (int k = 0; k < 4; k++)
      data.obs.stokes.codes[k] -= 4 * is_linear;
    given.sky = &sky;
    CHECK_OK(predict(&given));
    EACH_SAMPLE {
      double complex s[4];
      for (int k = 0; k < 4; k++)
        s[k] = of_layer(&given, k + 4 * (data.freq[c] > 104.5e6), r, c, 0);
      CHECK_SLICE(0, s[0] + (is_linear ? s[1] : s[3]));
      CHECK_SLICE(1, is_linear ? s[2] + I * s[3] : s[1] + I * s[2]);
      CHECK_SLICE(2, is_linear ? s[2] - I * s[3] : s[1] - I * s[2]);
      CHECK_SLICE(3, s[0] - (is_linear ? s[1] : s[3]));
    }
  }
}

static void correlations_become_stokes_parameters(void) {
  wgrid_sky_image sky = sky_of((wgrid_stokes_list){4, {WGRID_XX, WGRID_YY, WGRID_XY, WGRID_YX}}, 1);
  wgrid_prediction given = begin((wgrid_stokes_list){4, {WGRID_I, WGRID_Q, WGRID_U, WGRID_V}});
  given.sky = &sky;
  sky.l = list_of((double[]){0.01, 0.02, 0.03, 0.04, 0.05}, NX);
  CHECK_OK(predict(&given));
  EACH_SAMPLE for (int k = 0; k < 4; k += 2) {
    const double complex x = of_layer(&given, k, r, c, 0.03),
                         y = of_layer(&given, k + 1, r, c, 0.03);
    CHECK_SLICE(k, (x + y) / 2);
    CHECK_SLICE(k + 1, (x - y) / (k ? 2 * I : 2));
  }
  sky.ra += 1e-4;
  CHECK_REFUSAL(predict(&given), WGRID_ERROR_VALUE, "wgrid_rephase");
  sky.model = (wgrid_array){0};
  CHECK_REFUSAL(predict(&given), WGRID_ERROR_TYPE, "no model");
}

static void flagged_samples_are_predicted_where_they_have_a_baseline(void) {
  wgrid_prediction given = begin((wgrid_stokes_list){0});
  CHECK_REFUSAL(predict(&given), WGRID_ERROR_VALUE, "sources");
  given.sources = list_of((double[]){0, 0, 3}, 3);
  given.image = layers(1);
  given.pixsize[0] = given.pixsize[1] = pixsize;
  data.uvw[7][1] = NAN;
  CHECK_REFUSAL(predict(&given), WGRID_ERROR_VALUE, "row 8");
  data.obs.mask = (wgrid_array){&(uint8_t){0}, WGRID_BOOL, {SOME_ROWS, CHANNELS}, {0, 0}};
  CHECK_OK(predict(&given));
  EACH_SAMPLE CHECK_SLICE(0, r == 7 ? 0 : 3 + of_layer(&given, 0, r, c, 0));
}

int main(void) {
  RUN(sources_have_spectra_and_are_unpolarised);
  RUN(an_array_has_slices_of_layers);
  RUN(stokes_parameters_become_correlations_in_each_band);
  RUN(correlations_become_stokes_parameters);
  RUN(flagged_samples_are_predicted_where_they_have_a_baseline);
  return check_finish();
}
