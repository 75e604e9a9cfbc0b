/* Images to write, and their files read back without CFITSIO. Include this first. */
#ifndef IMAGES_H
#define IMAGES_H

#include "io/scratch.h"

#include <math.h>

#define WRITTEN "image.fits"

enum { MOST_PIXELS = 1 << 15 };

/* Column-major; pixel [i, j] holds i + nx j + 0.5. */
static inline wgrid_sky_image usual_image(int nx, int ny) {
  static double pixels[MOST_PIXELS];
  for (int k = 0; k < MOST_PIXELS; k++)
    pixels[k] = k + 0.5;
  return (wgrid_sky_image){.size = sizeof(wgrid_sky_image),
                           .dirty = wgrid_column_major(pixels, WGRID_FLOAT64, nx, ny),
                           .beam = {3 * DEGREE, 2 * DEGREE, -40 * DEGREE},
                           .pixsize = {0.01, 0.02},
                           .ra = 150 * DEGREE,
                           .dec = -30 * DEGREE,
                           .equinox = 2000,
                           .freq = 1.4e9,
                           .bandwidth = 2e7,
                           .time = 51603.75,
                           .telescope = "FORGE",
                           .object = "3C 0.5"};
}

static inline wgrid_status overwrite(const char *path, const wgrid_sky_image *image) {
  return wgrid_write_fits(path, image,
                          &(wgrid_write_options){sizeof(wgrid_write_options), .overwrite = 1});
}

static inline int card_count(const bytes *file) {
  size_t at = 0;
  while (at + 80 <= file->size && memcmp(file->data + at, "END     ", 8) != 0)
    at += 80;
  return (int)(at / 80);
}

/* A card from its value on; empty if it is absent. */
static inline const char *card_value(const bytes *file, const char *key) {
  static char value[71];
  char start[32];
  snprintf(start, sizeof start, "%-8s= ", key);
  value[0] = '\0';
  for (int k = 0; k < card_count(file); k++)
    if (memcmp(file->data + 80 * k, start, 10) == 0)
      memcpy(value, file->data + 80 * k + 10, 70);
  return value;
}

static inline double card_number(const bytes *file, const char *key) {
  return *card_value(file, key) ? strtod(card_value(file, key), NULL) : (double)NAN;
}

/* Pixel `index`, from 0, in the file's order. */
static inline double file_pixel(const bytes *file, int index) {
  const size_t size = (size_t)(-card_number(file, "BITPIX") / 8);
  const size_t at = (size_t)(card_count(file) / 36 + 1) * 2880 + size * (size_t)index;
  uint64_t bits = 0;
  for (size_t k = 0; k < size && at + size <= file->size; k++)
    bits = bits << 8 | file->data[at + k];
  double wide;
  float narrow;
  memcpy(&wide, &bits, sizeof wide);
  memcpy(&narrow, &(uint32_t){(uint32_t)bits}, sizeof narrow);
  return size == 8 ? wide : (double)narrow;
}

#endif
