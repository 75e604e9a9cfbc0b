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

static void a_file_without_weights_cannot_be_imaged(void) {
  if (read_file("mwa_eor0_zero_weights"))
    CHECK_REFUSED(wgrid_image(&obs, NULL, NULL, NULL, &image), WGRID_ERROR_VALUE, "flagged");
}

int main(void) {
  RUN(default_images_are_small_and_sample_the_beam);
  RUN(a_facet_finds_the_source_from_either_phase_centre);
  RUN(a_file_without_weights_cannot_be_imaged);
  wgrid_observation_free(&obs);
  wgrid_sky_image_free(&image);
  return check_finish();
}
