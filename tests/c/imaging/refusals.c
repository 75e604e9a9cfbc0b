/* Wrong input gets an error that names it, and a likely slip gets a warning. */
#include "fixture.h"
#include "support/memory.h"

static dataset data;
static wgrid_field field;
static wgrid_weighting weighting;
static wgrid_options options;
static listener heard;

/* Sample 281, 2 is unflagged. */
static void reset(void) {
  fill_dataset(&data);
  data.mask[280][1] = 1;
  data.vis[280][1] = data.wgt[280][1] = 1;
  field = (wgrid_field){{8, 8}, {0.004, 0.004}};
  weighting = weighting_of(WGRID_UNIFORM, 0);
  options = default_options();
  options.callbacks = (wgrid_callbacks){.context = &heard, .log = listen};
}

static wgrid_status weigh(void) {
  static double found[SAMPLES];
  const wgrid_array weights = doubles(found, ROWS, CHANNELS);
  return wgrid_weights(&data.obs, &field, &weighting, &options, &weights);
}

static wgrid_status image(void) {
  wgrid_sky_image result = {.size = sizeof result};
  const wgrid_status status = wgrid_image(&data.obs, &field, &weighting, &options, &result);
  if (status == WGRID_OK)
    wgrid_sky_image_free(&result);
  CHECK(!result.dirty.data && wg_live_blocks() == 0, "something was left to free");
  return status;
}

#define IMAGE_REFUSES(change, status, words)                                                       \
  (reset(), (change), CHECK_REFUSED(image(), WGRID_ERROR_##status, words))
#define BOTH_REFUSE(change, status, words)                                                         \
  (IMAGE_REFUSES(change, status, words), CHECK_REFUSED(weigh(), WGRID_ERROR_##status, words))

static void bad_observations_are_named(void) {
  static float nan_mask[ROWS][CHANNELS] = {[8] = {[2] = NAN}};
  BOTH_REFUSE(data.obs.size = 0, VALUE, "obs.size");
  BOTH_REFUSE(data.obs.uvw.type = WGRID_NONE, TYPE, "obs.uvw is missing");
  BOTH_REFUSE(data.obs.uvw = doubles(data.uvw, 3, ROWS), SHAPE, "transpose");
  BOTH_REFUSE(data.uvw[280][2] = INFINITY, VALUE, "inf at row 281");
  BOTH_REFUSE((data.uvw[280][2] = INFINITY, options.w_range[1] = 5), VALUE, "inf at row 281");
  BOTH_REFUSE(data.freq[2] = 0, VALUE, "obs.freq is 0 at channel 3");
  BOTH_REFUSE(data.wgt[280][1] = -2, VALUE, "obs.wgt is -2 at row 281, channel 2");
  BOTH_REFUSE(data.wgt[280][1] = INFINITY, VALUE, "obs.wgt is inf at row 281, channel 2");
  BOTH_REFUSE(data.obs.wgt.shape[0]--, SHAPE, "obs.wgt is 299 x 3");
  BOTH_REFUSE(data.obs.wgt = data.obs.vis, TYPE, "obs.wgt is complex");
  BOTH_REFUSE(data.obs.mask.shape[1]--, SHAPE, "obs.mask is 300 x 2");
  BOTH_REFUSE(data.obs.mask = wgrid_row_major(nan_mask, WGRID_FLOAT32, ROWS, CHANNELS), VALUE,
              "obs.mask is NA or NaN at row 9, channel 3");
  IMAGE_REFUSES(data.obs.vis.type = WGRID_NONE, TYPE, "obs.vis is missing");
  IMAGE_REFUSES(data.obs.vis.shape[0]--, SHAPE, "obs.vis is 299 x 3");
  IMAGE_REFUSES(data.vis[280][1] = NAN, VALUE, "obs.vis");
  CHECK(strstr(wgrid_message(), "row 281, channel 2"), "%s", wgrid_message());
  IMAGE_REFUSES(data.obs.time = wgrid_string("noon"), TYPE, "obs.time");
  CHECK_REFUSED(wgrid_weights(NULL, NULL, NULL, NULL, NULL), WGRID_ERROR_VALUE, "obs is NULL");
  CHECK_REFUSED(wgrid_weights(&data.obs, NULL, NULL, NULL, NULL), WGRID_ERROR_TYPE, "weights");
  CHECK_REFUSED(wgrid_image(&data.obs, NULL, NULL, NULL, NULL), WGRID_ERROR_VALUE, "image is NULL");
}

static void nothing_to_image_is_an_error(void) {
  IMAGE_REFUSES(memset(data.mask, 0, sizeof data.mask), VALUE, "flagged");
  IMAGE_REFUSES(memset(data.wgt, 0, sizeof data.wgt), VALUE, "ignore_flags");
  IMAGE_REFUSES(options.w_range[0] = 1e6, VALUE, "w_range");
  IMAGE_REFUSES((options.w_range[0] = 1, options.do_wgridding = 0), VALUE, "w_range");
  IMAGE_REFUSES(data.obs.uvw.shape[0] = data.obs.vis.shape[0] = data.obs.wgt.shape[0] =
                    data.obs.mask.shape[0] = 0,
                VALUE, "0 rows");
}

static void bad_options_are_named(void) {
  BOTH_REFUSE(field.npix[1] = -1, VALUE, "npix");
  BOTH_REFUSE(field.pixsize[0] = NAN, VALUE, "pixsize");
  BOTH_REFUSE(weighting.robust = INFINITY, VALUE, "robust");
  BOTH_REFUSE(weighting = weighting_of(3, 0), VALUE, "weighting");
  BOTH_REFUSE(weighting.size = 1, VALUE, "weighting");
  BOTH_REFUSE(options.epsilon = 1, VALUE, "epsilon");
  BOTH_REFUSE(options.wgt = doubles(data.wgt, 2, 2), SHAPE, "wgt is 2 x 2");
  IMAGE_REFUSES(options.center[1] = 1, VALUE, "horizon");
}

static void impossible_images_are_refused(void) {
  IMAGE_REFUSES(field.npix[0] = field.npix[1] = 1 << 20, MEMORY, "16 TiB");
  IMAGE_REFUSES(data.uvw[280][2] = 1e15, LIMIT, "row 281");
  IMAGE_REFUSES((data.uvw[280][2] = 1e15, field = (wgrid_field){{0}, {0}}), LIMIT, "obs.uvw");
}

/* With the option `name` set to rows x columns `values`. */
static wgrid_status simulate(wgrid_simulation simulation, const char *name, int rows, int columns,
                             const double *values) {
  wgrid_observation obs = {.size = sizeof obs};
  const wgrid_array value = doubles(values, rows, columns);
  wgrid_status status = wgrid_simulation_set(&simulation, name, &value);
  if (status == WGRID_OK)
    status = wgrid_simulate(&simulation, &obs);
  if (status == WGRID_OK)
    wgrid_observation_free(&obs);
  CHECK(!obs.uvw.data && wg_live_blocks() == 0, "something was left to free");
  return status;
}

static void bad_simulations_are_named(void) {
  static const struct {
    const char *name;
    int rows, columns;
    double values[6];
    wgrid_status status;
    const char *words;
  } cases[] = {{"antenas", 1, 1, {3}, WGRID_ERROR_OPTION, "\"antennas\""},
               {"antennas", 1, 1, {1}, WGRID_ERROR_VALUE, "antennas is 1"},
               {"antennas", 1, 1, {4.5}, WGRID_ERROR_VALUE, "antennas is 4.5"},
               {"antennas", 1, 3, {0}, WGRID_ERROR_SHAPE, "2 rows"},
               {"antennas", 3, 2, {0}, WGRID_ERROR_SHAPE, "3 columns"},
               {"antennas", 2, 3, {[4] = NAN}, WGRID_ERROR_VALUE, "row 2, column 2"},
               {"antennas", 1, 1, {1e9}, WGRID_ERROR_MEMORY, "1000000000 antennas"},
               {"times", 1, 1, {1e18}, WGRID_ERROR_MEMORY, "needs"},
               {"times", 1, 1, {0}, WGRID_ERROR_VALUE, "times"},
               {"channels", 1, 1, {-1}, WGRID_ERROR_VALUE, "channels"},
               {"diameter", 1, 1, {INFINITY}, WGRID_ERROR_VALUE, "diameter"},
               {"dec", 1, 1, {-30}, WGRID_ERROR_VALUE, "radians"},
               {"latitude", 1, 1, {52}, WGRID_ERROR_VALUE, "radians"},
               {"ra", 1, 1, {187}, WGRID_ERROR_VALUE, "radians"},
               {"hour_angles", 1, 2, {0, INFINITY}, WGRID_ERROR_VALUE, "hour_angles"},
               {"band", 1, 2, {0, 1e9}, WGRID_ERROR_VALUE, "band"},
               {"freq", 1, 2, {1e9, -1}, WGRID_ERROR_VALUE, "channel 2"},
               {"freq", 0, 0, {0}, WGRID_ERROR_SHAPE, "freq"},
               {"sources", 2, 3, {0, 0, 1, 0.8, 0.8, 1}, WGRID_ERROR_VALUE, "row 2"},
               {"sources", 1, 3, {0, 0, INFINITY}, WGRID_ERROR_VALUE, "row 1, column 3"},
               {"image", 2, 2, {0}, WGRID_ERROR_VALUE, "pixsize is missing"},
               {"noise", 1, 1, {-1}, WGRID_ERROR_VALUE, "noise"},
               {"seed", 1, 1, {0.5}, WGRID_ERROR_VALUE, "seed"},
               {"nthreads", 1, 1, {-1}, WGRID_ERROR_VALUE, "nthreads"}};
  wgrid_simulation simulation = default_simulation();
  for (size_t k = 0; k < WG_COUNT(cases); k++)
    CHECK_REFUSED(
        simulate(simulation, cases[k].name, cases[k].rows, cases[k].columns, cases[k].values),
        cases[k].status, cases[k].words);
  simulation.pixsize[0] = simulation.pixsize[1] = 1e-3;
  CHECK_REFUSED(simulate(simulation, "image", 1, 2, (double[]){0, NAN}), WGRID_ERROR_VALUE,
                "image");
  simulation.sources = (wgrid_array){&(double){0}, WGRID_FLOAT64, {1000000, 3}, {0, 0}};
  CHECK_REFUSED(simulate(simulation, "channels", 1, 1, &(double){500}), WGRID_ERROR_LIMIT,
                "sources");
  simulation.frame = WGRID_ITRF;
  CHECK_REFUSED(simulate(simulation, "antennas", 1, 1, &(double){5}), WGRID_ERROR_VALUE, "frame");
}

/* `words` is NULL if there should be no warning. */
static void expect_warning(wgrid_status status, const char *words) {
  CHECK_OK(status);
  CHECK(heard.count == (words != NULL) && (!words || strstr(heard.last, words)),
        "%d warnings, for \"%s\": %s", heard.count, words ? words : "", heard.last);
  heard = (listener){0};
}

static void slips_in_imaging_warn_once_unless_silenced(void) {
  static const char *const words[] = {NULL, "degrees", "MHz", "briggs"};
  heard = (listener){0};
  for (int k = 0; k < 8; k++) {
    reset();
    options.warnings = k < 4;
    if (k % 4 == 1)
      field = (wgrid_field){{16, 16}, {0.23, 0.23}};
    for (int channel = 0; k % 4 == 2 && channel < CHANNELS; channel++)
      data.freq[channel] /= 1e6;
    weighting.robust = k % 4 == 3;
    expect_warning(weigh(), k < 4 ? words[k] : NULL);
    expect_warning(image(), k < 4 ? words[k] : NULL);
  }
}

static void slips_in_simulating_warn_once_unless_silenced(void) {
  const double geocentric[6] = {5109e3, 2006e3, -3239e3, 5109.1e3, 2006e3, -3239e3};
  const double local[6] = {0, 0, 0, 100, 0, 0};
  for (int warns = 0; warns < 2; warns++) {
    wgrid_simulation simulation = default_simulation();
    simulation.callbacks = (wgrid_callbacks){.context = &heard, .log = listen};
    simulation.times = 2;
    simulation.warnings = warns;
    expect_warning(simulate(simulation, "antennas", 2, 3, local), NULL);
    expect_warning(simulate(simulation, "antennas", 2, 3, geocentric), warns ? "itrf" : NULL);
    expect_warning(simulate(simulation, "band", 1, 2, (double[]){140, 160}), warns ? "MHz" : NULL);
    expect_warning(simulate(simulation, "dec", 1, 1, &(double){1.2}), warns ? "horizon" : NULL);
    simulation.frame = WGRID_ITRF;
    expect_warning(simulate(simulation, "antennas", 2, 3, geocentric), NULL);
    expect_warning(simulate(simulation, "antennas", 2, 3, local), warns ? "enu" : NULL);
  }
}

int main(void) {
  RUN(bad_observations_are_named);
  RUN(nothing_to_image_is_an_error);
  RUN(bad_options_are_named);
  RUN(impossible_images_are_refused);
  RUN(bad_simulations_are_named);
  RUN(slips_in_imaging_warn_once_unless_silenced);
  RUN(slips_in_simulating_warn_once_unless_silenced);
  return check_finish();
}
