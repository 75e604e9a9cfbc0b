/* Linked with the file calls as they are compiled without CFITSIO and casacore. */
#include <string.h>

#include "check.h"

static void both_calls_say_what_to_install(void) {
  wgrid_observation obs = {.size = sizeof obs};
  CHECK_STATUS(wgrid_read_uvfits("a.uvfits", NULL, &obs), WGRID_ERROR_UNAVAILABLE);
  CHECK(strstr(wgrid_message(), "install libcfitsio-dev"), "%s", wgrid_message());
  wgrid_observation_free(&obs);
  const wgrid_sky_image image = {.size = sizeof image};
  CHECK_STATUS(wgrid_write_fits("a.fits", &image, NULL), WGRID_ERROR_UNAVAILABLE);
  CHECK(strstr(wgrid_message(), "install libcfitsio-dev"), "%s", wgrid_message());
}

static void so_do_the_calls_for_sets_and_for_writing(void) {
  wgrid_observation obs = {.size = sizeof obs};
  CHECK_STATUS(wgrid_write_uvfits("a.uvfits", &obs, NULL), WGRID_ERROR_UNAVAILABLE);
  CHECK_STATUS(wgrid_read(".", NULL, &obs), WGRID_ERROR_UNAVAILABLE);
  CHECK(strstr(wgrid_message(), "casacore-dev"), "%s", wgrid_message());
  CHECK_STATUS(wgrid_write_ms("a.ms", &obs, NULL), WGRID_ERROR_UNAVAILABLE);
  CHECK(strstr(wgrid_message(), "casacore-dev"), "%s", wgrid_message());
}

int main(void) {
  RUN(both_calls_say_what_to_install);
  RUN(so_do_the_calls_for_sets_and_for_writing);
  return check_finish();
}
