/* A libFuzzer target: reads its input as a UVFITS file, and checks what the manual promises. */
#include "support/posix.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/array.h"
#include "support/memory.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static char path[] = "input-XXXXXX";

static void require(int holds, const char *promise) {
  if (holds)
    return;
  fprintf(stderr, "broken: %s (%s)\n", promise, wgrid_message());
  abort();
}

static void remove_file(void) {
  remove(path);
}

/* Emptying the file first would make some file systems wait for the disk. */
static void save(const uint8_t *data, size_t size) {
  static int descriptor = -1;
  if (descriptor < 0) {
    descriptor = mkstemp(path);
    atexit(remove_file);
  }
  require(pwrite(descriptor, data, size, 0) == (ssize_t)size &&
              ftruncate(descriptor, (off_t)size) == 0,
          "saving");
}

static void check_name(const char *name) {
  require(memchr(name, 0, WGRID_NAME_SIZE) != NULL, "a name ends");
  for (; *name; name++)
    require(*name >= ' ' && *name <= '~', "a name is plain text");
}

static void check_sample(const wgrid_observation *obs, int64_t row, int64_t channel) {
  double vis[2];
  wg_get_complex(&obs->vis, row, channel, vis);
  const double weight = wg_get(&obs->wgt, row, channel);
  require(isfinite(vis[0]) && isfinite(vis[1]), "vis is finite");
  require(isfinite(weight) && weight >= 0, "wgt is finite and not negative");
  require(wg_get(&obs->mask, row, channel) == (weight > 0), "mask is set where wgt is");
  for (int k = 0; weight > 0 && k < 3; k++)
    require(isfinite(wg_get(&obs->uvw, row, k)), "an active row has finite uvw");
}

static void check_observation(const wgrid_observation *obs) {
  require(obs->ra >= 0 && obs->ra < 6.3 && fabs(obs->dec) < 1.571, "the centre is on the sky");
  check_name(obs->object);
  check_name(obs->telescope);
  for (int64_t channel = 0; channel < obs->vis.shape[1]; channel++) {
    const double freq = wg_get(&obs->freq, channel, 0);
    require(isfinite(freq) && freq > 0, "freq is positive");
    for (int64_t row = 0; row < obs->vis.shape[0]; row++)
      check_sample(obs, row, channel);
  }
}

static void read_with(const wgrid_read_options *options) {
  wgrid_observation obs = {.size = sizeof obs};
  const wgrid_status status = wgrid_read_uvfits(path, options, &obs);
  if (status == WGRID_OK)
    check_observation(&obs);
  else
    require(status == WGRID_ERROR_FILE || (options && status == WGRID_ERROR_VALUE),
            "a small file is read, or refused as a file");
  wgrid_observation_free(&obs);
  require(wg_live_blocks() == 0, "no memory is left behind");
}

/* The options come from the last byte, which is padding: inputs stay plain UVFITS files. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static const char *const products[] = {"I", "U", "V", "LL"};
  static const int32_t channels[] = {2, 1}, source = 7;
  const int choice = size ? data[size - 1] : 0;
  save(data, size);
  read_with(NULL);
  wgrid_read_options options;
  wgrid_read_options_init(&options, sizeof options);
  options.stokes = wgrid_string(products[choice & 3]);
  options.source = choice & 4 ? wgrid_row_major(&source, WGRID_INT32, 1, 1)
                              : wgrid_string(choice & 8 ? NULL : "M87");
  if (choice & 16)
    options.channels = wgrid_row_major(channels, WGRID_INT32, 1, 2);
  options.ignore_flags = !(choice & 32);
  options.autocorrelations = !(choice & 64);
  options.share[0] = options.share[1] = choice & 128 ? 3 : 1;
  read_with(&options);
  return 0;
}
