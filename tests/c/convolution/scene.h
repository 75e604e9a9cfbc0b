/* A small full operator with random options, and its exact normal operator, written from the
 * formula in the manual and from nothing in the library. */
#ifndef SCENE_H
#define SCENE_H

#include <complex.h>

#include "generator.h"
#include "wgrid.h"

/* The arrays are column-major doubles in scratch memory. An image is always complex. */
typedef struct scene {
  generator random;
  int64_t rows, channels, layers, beams;
  wgrid_field field;
  wgrid_options options;
  wgrid_array uvw, freq;
} scene;

/* With weights, flags and a curved sky, and with normal = "convolution". w turns the phase up to
 * `turns` times across the field. */
scene scene_plain(uint64_t seed, int64_t rows, int64_t nx, int64_t ny, double turns);

/* Any geometry, precision and epsilon. */
scene scene_random(uint64_t seed);

/* Adds some of a complex image, a spectrum, beams and a dish. */
void scene_draw_terms(scene *s);

/* Uniform in [low, high), in both parts if complex. */
wgrid_array scene_noise(scene *s, wgrid_type type, int64_t rows, int64_t columns, double low,
                        double high);

/* A stack of random images, as one column for each. It is complex only if the option says so. */
wgrid_array scene_images(scene *s, int64_t slices);

double complex element(const wgrid_array *array, int64_t i, int64_t j);

/* Of one column. */
const double complex *scene_exact_normal(const scene *s, const wgrid_array *images, int64_t slice);

#endif
