/* The caller's image x as a method sees it: a real image, for one part of one term.
 *
 * With the gain g = scale beam profile (-i)^part at each pixel, reading gives Re(g x). Writing y is
 * its transpose: x becomes, or gains, conj(g) y, or the real part of that. */
#ifndef WG_PIXELS_H
#define WG_PIXELS_H

#include "layout/airy.h"
#include "layout/sky.h"

typedef struct wg_pixels {
  wgrid_array array; /* as large as the method's sky */
  const char *name;
  /* All below may be zero, for a plain real image. */
  int64_t corner[2];    /* of `array` in the caller's image */
  int64_t layer, slice; /* from 1, for messages; 0 where the caller's has no such dimension */
  int adds;
  int part;                       /* 0: real; 1: imaginary */
  int exponent;                   /* the scale is 2 to this */
  wgrid_array beam;               /* as large as `array` */
  const wg_dish_profile *profile; /* of a dish */
                                  /* If there is a profile: */
  wg_profile_loop *trace_profile;
  const wg_sky *whole_sky; /* of the caller's image */
} wg_pixels;

/* `count` pixels from [i, j] along `axis`. Each pixel of a result is to be written once. */
void wg_read_pixels(const wg_pixels *pixels, int64_t i, int64_t j, int axis, int64_t count,
                    double *values);
void wg_write_pixels(const wg_pixels *pixels, int64_t i, int64_t j, int axis, int64_t count,
                     const double *values);

/* Refuses a visible pixel that is not finite. `peak` is the largest size of the others, as read. */
wgrid_status wg_pixels_peak(const wg_pixels *pixels, const wg_sky *sky, wg_run *run, double *peak);

#endif
