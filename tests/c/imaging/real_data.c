/* Telescopes' files, against direct sums that were computed elsewhere. */
#include "fixture.h"

static wgrid_observation obs = {.size = sizeof obs};
static wgrid_sky_image image = {.size = sizeof image};

/* Gives whether it could, and skips the test if the data or CFITSIO are absent. */
static int read_file(const char *name) {
  const char *folder = getenv("WGRID_DATA");
  char path[4096];
  (void)snprintf(path, sizeof path, "%s/uvfits/%s.uvfits", folder ? folder : "../shared/data",
                 name);
  FILE *file = fopen(path, "rb");
  if (!file) {
    check_skip("the data are absent");
    return 0;
  }
  (void)fclose(file);
  wgrid_read_options options;
  wgrid_read_options_init(&options, sizeof options);
  options.ignore_flags = strstr(name, "uvceti") != NULL;
  wgrid_observation_free(&obs);
  wgrid_sky_image_free(&image);
  const wgrid_status status = wgrid_read_uvfits(path, &options, &obs);
  if (status == WGRID_ERROR_UNAVAILABLE)
    check_skip("built without CFITSIO");
  return status != WGRID_ERROR_UNAVAILABLE && CHECK_OK(status);
}

static void default_images_are_small_and_sample_the_beam(void) {
  static const struct {
    const char *name;
    int64_t side;
    double center;
  } files[] = {{"vlba_m87_mojave", 512, 1.527476},
               {"eht_m87_2017", 256, 0.2573819},
               {"atca_miriad_tiny", 256, 0.3029614}};
  for (size_t k = 0; k < WG_COUNT(files); k++) {
    if (!read_file(files[k].name) || !CHECK_OK(wgrid_image(&obs, NULL, NULL, NULL, &image)))
      continue;
    const int64_t side = image.dirty.shape[0];
    const double center = wg_get(&image.dirty, side / 2, side / 2);
    const double pixels = image.beam.minor / image.pixsize[0];
    CHECK(side == files[k].side && fabs(center - files[k].center) < 2e-6 && pixels > 2 &&
              pixels < 8,
          "%s: %d pixels, %g in the centre, %g across the beam", files[k].name, (int)side, center,
          pixels);
  }
}

static void a_facet_finds_the_source_from_either_phase_centre(void) {
  static const char *const names[] = {"mwa_uvceti", "mwa_uvceti_rephased"};
  static const double sources[2][3] = {{-0.07808, 0.04448, 16.682534},
                                       {0.33150, 0.02817, 16.648517}};
  for (int k = 0; k < 2; k++) {
    wgrid_options options = default_options();
    memcpy(options.center, sources[k], sizeof options.center);
    if (read_file(names[k]) &&
        CHECK_OK(wgrid_image(&obs, &(wgrid_field){{3, 3}, {0}}, NULL, &options, &image)))
      CHECK(fabs(wg_get(&image.dirty, 1, 1) / sources[k][2] - 1) < 2e-6, "%s reads %.6f", names[k],
            wg_get(&image.dirty, 1, 1));
  }
}

/* Per sample. */
static double misfit_of_model(void) {
  const int64_t rows = obs.vis.shape[0], samples = wg_length(&obs.vis);
  double complex *model = calloc((size_t)samples, sizeof *model);
  const wgrid_array vis = wgrid_column_major(model, WGRID_COMPLEX128, rows, obs.vis.shape[1]);
  const wgrid_field field = {{512, 512}, {image.pixsize[0], image.pixsize[1]}};
  const int is_made =
      CHECK_OK(wgrid_dirty2vis(&obs.uvw, &obs.freq, &image.model, &field, NULL, &vis));
  double sum = 0, count = 0;
  for (int64_t k = 0; model && is_made && k < samples; k++)
    if (wg_get(&obs.mask, k % rows, k / rows) != 0) {
      const double complex rest = visibility(&obs, k % rows, k / rows) - model[k];
      sum += wg_get(&obs.wgt, k % rows, k / rows) * pow(cabs(rest), 2);
      count++;
    }
  free(model);
  return sum / count;
}

/* WSClean 3.1 leaves a misfit of 2.453 with these options. The jet runs west, and a little north.
 */
static void clean_shows_the_jet_of_m87(void) {
  const double pixel = 0.2e-3 / 3600 * WG_PI / 180;
  wgrid_cleaning cleaning;
  wgrid_cleaning_init(&cleaning, sizeof cleaning);
  cleaning.threshold = 2e-3;
  cleaning.auto_threshold = 0;
  if (!read_file("vlba_m87_mojave") ||
      !CHECK_OK(wgrid_clean(&obs, &(wgrid_field){{512, 512}, {pixel, pixel}}, NULL, &cleaning, NULL,
                            &image)))
    return;
  double west = 0, east = 0;
  for (int k = 0; k < 30 * 30; k++) {
    west = fmax(west, wg_get(&image.restored, 256 - 25 - k % 30, 256 + k / 30));
    east = fmax(east, wg_get(&image.restored, 256 + 25 + k % 30, 256 - k / 30));
  }
  CHECK(west > 0.03 && east < 0.005, "%g Jy/beam to the west, and %g to the east", west, east);
  const double misfit = misfit_of_model();
  CHECK(misfit < 1.05 * 2.453, "the misfit is %g", misfit);
}

static void a_file_without_weights_cannot_be_imaged(void) {
  if (read_file("mwa_eor0_zero_weights"))
    CHECK_REFUSED(wgrid_image(&obs, NULL, NULL, NULL, &image), WGRID_ERROR_VALUE, "flagged");
}

int main(void) {
  RUN(default_images_are_small_and_sample_the_beam);
  RUN(a_facet_finds_the_source_from_either_phase_centre);
  RUN(clean_shows_the_jet_of_m87);
  RUN(a_file_without_weights_cannot_be_imaged);
  wgrid_observation_free(&obs);
  wgrid_sky_image_free(&image);
  return check_finish();
}
