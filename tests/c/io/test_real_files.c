/* Files from telescopes, against figures that were computed without wgrid. */
#include "reading.h"

typedef struct reference {
  const char *name;
  int ignore_flags, rows, channels, unflagged;
  double first_freq, last_freq, weight, centre;
} reference;

/* NULL, and the test is skipped, without the data. */
static const char *data_path(const char *folder, const char *name, const char *suffix) {
  static char path[4096];
  const char *data = getenv("WGRID_DATA");
  snprintf(path, sizeof path, "%s/%s/%s.%s", data ? data : "../shared/data", folder, name, suffix);
  if (access(path, R_OK) == 0)
    return path;
  check_skip("the real data are absent; set WGRID_DATA");
  return NULL;
}

/* The naturally weighted dirty image at (l, m), by the operator's definition. */
static double dirty_at(double l, double m) {
  const double direction[3] = {l, m, 1 - sqrt(1 - l * l - m * m)};
  double sum = 0, weights = 0;
  for (int64_t row = 0; row < obs.vis.shape[0]; row++) {
    double delay = 0;
    for (int k = 0; k < 3; k++)
      delay += real_at(&obs.uvw, row, k) * direction[k] / 299792458;
    for (int64_t c = 0; c < obs.vis.shape[1]; c++) {
      const double phase = 2 * PI * delay * real_at(&obs.freq, c, 0);
      const double weight = real_at(&obs.wgt, row, c);
      sum += weight * creal(vis_at(&obs, row, c) * cexp(phase * (double complex)I));
      weights += weight;
    }
  }
  return sum / weights;
}

static int matches(reference wanted) {
  const char *path = data_path("uvfits", wanted.name, "uvfits");
  wgrid_read_options options = usual_options();
  options.ignore_flags = wanted.ignore_flags;
  if (!path || !CHECK_OK(read_path(path, options)) || !check_shape(wanted.rows, wanted.channels))
    return 0;
  double unflagged = 0, weight = 0;
  for (int row = 0; row < wanted.rows; row++)
    for (int c = 0; c < wanted.channels; c++) {
      unflagged += real_at(&obs.mask, row, c);
      weight += real_at(&obs.wgt, row, c);
    }
  const double first = real_at(&obs.freq, 0, 0), last = real_at(&obs.freq, wanted.channels - 1, 0);
  CHECK(unflagged == wanted.unflagged, "%g samples are unflagged", unflagged);
  CHECK(is_near(first, wanted.first_freq, 5e-9) && is_near(last, wanted.last_freq, 5e-9),
        "from %.12g to %.12g Hz", first, last);
  CHECK(is_near(weight, wanted.weight, 5e-7), "the weights add up to %.9g", weight);
  if (wanted.unflagged > 0) {
    CHECK(is_near(dirty_at(0, 0), wanted.centre, 5e-7), "the centre is %.9g", dirty_at(0, 0));
    CHECK(!warnings[0], "warned: %s", warnings);
  }
  return 1;
}

/* l and m are given to 5e-6, which moves the value by a few parts in a million. */
static void check_source(double l, double m, double flux) {
  CHECK(is_near(dirty_at(l, m), flux, 2e-5), "the source reads %.8g", dirty_at(l, m));
}

static void mwa_uvceti(void) {
  if (!matches((reference){"mwa_uvceti", 1, 5460, 11, 60060, 153875000, 154675000, 701742.7,
                           -0.8420013}))
    return;
  check_source(-0.07808, 0.04448, 16.682534);
  CHECK(is_near(obs.ra, 24.75 * DEGREE, 1e-12) && is_near(obs.dec, -17.95 * DEGREE, 1e-12) &&
            obs.equinox == 2000,
        "centre %g, %g", obs.ra, obs.dec);
  CHECK(!strcmp(obs.telescope, "MWA") && !strcmp(obs.object, "UVCeti"), "%s", obs.object);
  CHECK(fabs(real_at(&obs.time, 0, 0) - 57367.45771) < 1e-5, "time %.6f", real_at(&obs.time, 0, 0));
}

static void mwa_uvceti_without_ignore_flags(void) {
  if (matches((reference){"mwa_uvceti", 0, 5460, 11, 0, 153875000, 154675000, 0, 0}))
    CHECK_SAYS(warnings, "set ignore_flags");
}

static void mwa_uvceti_rephased(void) {
  if (matches((reference){"mwa_uvceti_rephased", 1, 5460, 11, 60060, 153875000, 154675000, 701742.7,
                          -0.12808}))
    check_source(0.33150, 0.02817, 16.648517);
}

static void vlba_m87_mojave(void) {
  matches(
      (reference){"vlba_m87_mojave", 0, 3150, 2, 5946, 8104458750, 8112458750, 4660090, 1.527476});
}

static void vlba_j0414_8if_16ch(void) {
  matches((reference){"vlba_j0414_8if_16ch", 0, 515, 128, 54416, 4600990000, 5098490000, 220824.1,
                      0.1620765});
}

static void eht_m87_2017(void) {
  if (matches((reference){"eht_m87_2017", 0, 7447, 1, 7447, 227070703000, 227070703000, 1.781924e8,
                          0.2573819}))
    CHECK(obs.equinox == 2000, "equinox %g", obs.equinox);
}

static void atca_miriad_tiny(void) {
  matches(
      (reference){"atca_miriad_tiny", 0, 3, 128, 318, 2097499940, 1081499970, 139938.5, 0.3029614});
}

static void mwa_eor0_zero_weights(void) {
  if (!matches((reference){"mwa_eor0_zero_weights", 0, 16002, 1, 0, 167075000, 167075000, 0, 0}))
    return;
  CHECK_SAYS(warnings, "nothing is usable");
  CHECK(!strstr(warnings, "ignore_flags"), "ignore_flags would not help");
}

static void paper_miriad_xy(void) {
  const char *path = data_path("uvfits", "paper_miriad_xy", "uvfits");
  if (!path)
    return;
  CHECK_STATUS(read_path(path, usual_options()), WGRID_ERROR_FILE);
  CHECK_SAYS(wgrid_message(), "holds only XY");
  if (CHECK_OK(read_path(path, for_stokes("XY"))))
    check_shape(285, 11);
}

/* The first `negated` values of the plain array have the file's sign. */
static void check_plain_array(const char *name, const wgrid_array *array, size_t negated) {
  const char *path = data_path("mwa_uvceti", name, "f64");
  if (!path)
    return;
  bytes plain = load(path);
  const int64_t parts = array->type == WGRID_COMPLEX128 ? 2 : 1;
  const size_t count = (size_t)(parts * array->shape[0] * array->shape[1]);
  int holds = CHECK(plain.size == count * sizeof(double), "%s has %zu bytes", name, plain.size);
  for (size_t k = 0; holds && k < count; k++) {
    double wanted;
    memcpy(&wanted, plain.data + k * sizeof wanted, sizeof wanted);
    const double got = (k < negated ? -1 : 1) * ((const double *)array->data)[k];
    holds = CHECK(is_near(got, wanted, 1e-14), "%s[%zu] is %.17g, not %.17g", name, k, got, wanted);
  }
  free(plain.data);
}

static void mwa_uvceti_equals_its_plain_arrays(void) {
  const char *path = data_path("uvfits", "mwa_uvceti", "uvfits");
  wgrid_read_options options = usual_options();
  options.ignore_flags = 1;
  if (!path || !CHECK_OK(read_path(path, options)))
    return;
  check_plain_array("uvw", &obs.uvw, 2 * 5460);
  check_plain_array("freq", &obs.freq, 0);
  check_plain_array("vis", &obs.vis, 0);
  check_plain_array("wgt", &obs.wgt, 0);
}

int main(void) {
  RUN(mwa_uvceti);
  RUN(mwa_uvceti_without_ignore_flags);
  RUN(mwa_uvceti_rephased);
  RUN(vlba_m87_mojave);
  RUN(vlba_j0414_8if_16ch);
  RUN(eht_m87_2017);
  RUN(atca_miriad_tiny);
  RUN(mwa_eor0_zero_weights);
  RUN(paper_miriad_xy);
  RUN(mwa_uvceti_equals_its_plain_arrays);
  wgrid_observation_free(&obs);
  return check_finish();
}
