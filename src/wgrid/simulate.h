/* Simulated observations. Part of wgrid.h. */
#ifndef WGRID_SIMULATE_H
#define WGRID_SIMULATE_H

#include "sky_image.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum wgrid_frame { WGRID_ENU = 0, WGRID_ITRF = 1 } wgrid_frame;

typedef struct wgrid_simulation {
  size_t size;
  wgrid_callbacks callbacks;
  wgrid_array antennas;  /* n x 3 positions in metres, or how many to generate */
  wgrid_frame frame;     /* of the positions: east, north, up or geocentric */
  double diameter;       /* of a generated array, metres */
  double latitude;       /* of an east, north, up array, radians */
  double ra, dec;        /* the phase centre, radians */
  double hour_angles[2]; /* first and last, hours */
  int64_t times;
  double band[2]; /* edges in Hz, of `channels` equal channels */
  int64_t channels;
  wgrid_array freq;    /* Hz; replaces band and channels */
  wgrid_array sources; /* n x 3: l, m, Jy. With no image either, a built-in sky */
  wgrid_array image;   /* Jy per pixel */
  double pixsize[2];   /* of the image, radians */
  double epsilon;      /* of the image's visibilities */
  double noise;        /* standard deviation of each real and imaginary part, Jy */
  int64_t seed;
  int nthreads, progress, warnings;
} wgrid_simulation;

void wgrid_simulation_init(wgrid_simulation *simulation, size_t size);
wgrid_status wgrid_simulation_set(wgrid_simulation *simulation, const char *name,
                                  const wgrid_array *value);
wgrid_status wgrid_simulate(const wgrid_simulation *simulation, wgrid_observation *obs);

#ifdef __cplusplus
}
#endif

#endif
