/* An image to show, and ways to read its picture. */
#ifndef SHOWING_H
#define SHOWING_H

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pictures/show.h"
#include "refusal.h"
#include "support/array.h"
#include "support/numeric.h"

#define DEGREE (WG_PI / 180)

static wg_picture picture;
static wg_show_options options;

static inline void reset_options(void) {
  wg_show_options_init(&options);
  options.dots = 300;
}

static inline wgrid_array numbers(const double *values, int count) {
  return wgrid_column_major(values, WGRID_FLOAT64, count, 1);
}

/* Zeros. The next call takes the pixels back. */
static inline wgrid_sky_image blank_image(int64_t nx, int64_t ny, int64_t slices, double pixsize) {
  static double *pixels;
  free(pixels);
  pixels = calloc((size_t)(nx * ny * slices), sizeof *pixels);
  if (!pixels)
    abort();
  reset_options();
  return (wgrid_sky_image){.size = sizeof(wgrid_sky_image),
                           .dirty = wgrid_column_major(pixels, WGRID_FLOAT64, nx, ny * slices),
                           .pixsize = {pixsize, pixsize}};
}

static inline wgrid_status show(const wgrid_sky_image *image) {
  wg_arena_free(&picture.arena);
  return wg_show_image(image, &options, &picture);
}

/* From 0 to 1, the same on every machine. */
static inline double chance(void) {
  static uint64_t state = 1;
  state = state * 6364136223846793005U + 1442695040888963407U;
  return (double)(state >> 11) * 0x1p-53;
}

/* Adds a circular Gaussian, whose `width` at half maximum is in pixels. */
static inline void add_blob(const wgrid_array *pixels, double x, double y, double width,
                            double peak) {
  for (int64_t j = 0; j < pixels->shape[1]; j++)
    for (int64_t i = 0; i < pixels->shape[0]; i++) {
      const double radius = hypot((double)i - x, (double)j - y) / (width / 2);
      wg_set(pixels, i, j, wg_get(pixels, i, j) + peak * exp2(-radius * radius), 0);
    }
}

static inline void add_noise(const wgrid_array *pixels, double rms) {
  for (int64_t j = 0; j < pixels->shape[1]; j++)
    for (int64_t i = 0; i < pixels->shape[0]; i++) {
      const double normal = sqrt(-2 * log(1 - chance())) * cos(2 * WG_PI * chance());
      wg_set(pixels, i, j, wg_get(pixels, i, j) + rms * normal, 0);
    }
}

static inline const char *mark_of(const wg_ruler *ruler, int64_t tick) {
  const char *at = ruler->marks.text;
  for (; tick > 0 && strchr(at, '\n'); tick--)
    at = strchr(at, '\n') + 1;
  return at;
}

#define CHECK_TEXT(actual, wanted)                                                                 \
  CHECK(strcmp((actual).text, wanted) == 0, "\"%s\", not \"%s\"", (actual).text, wanted)

#endif
