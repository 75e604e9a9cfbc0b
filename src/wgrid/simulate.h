/* The visibilities of a model sky, in Jy and so without 1 / n. Part of wgrid.h. */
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
  wgrid_array sources; /* as in wgrid_prediction. With no image either, a built-in sky */
  wgrid_array image;   /* Jy per pixel */
  double pixsize[2];   /* of the image, radians */
  double epsilon;      /* of the image's visibilities */
  double noise;        /* standard deviation of each real and imaginary part, Jy */
  int64_t seed;
  int nthreads, progress, warnings;
  wgrid_array spectrum; /* this and the rest: as in wgrid_prediction */
  double reference, dish, pointing[2], max_memory;
} wgrid_simulation;

void wgrid_simulation_init(wgrid_simulation *simulation, size_t size);
wgrid_status wgrid_simulation_set(wgrid_simulation *simulation, const char *name,
                                  const wgrid_array *value);
wgrid_status wgrid_simulate(const wgrid_simulation *simulation, wgrid_observation *obs);

/* The sky is the sum of `sources` and either `image` or `sky`. Sources are unpolarised, and so is
 * an image of one slice if the observation has several. */
typedef struct wgrid_prediction {
  size_t size;
  wgrid_callbacks callbacks;
  wgrid_array sources;          /* n x 3 or 4: l, m, Jy at `reference`, and a spectral index */
  double reference;             /* Hz; 0: halfway between the least and greatest frequency */
  wgrid_array image;            /* Jy per pixel: nx x (ny k image_slices) */
  int64_t image_slices;         /* 1, or one for each of the observation's Stokes parameters */
  double pixsize[2], center[2]; /* of `image` */
  const wgrid_sky_image *sky;   /* its `model`, with its own place, Stokes parameters and bands */
  wgrid_array spectrum;         /* channels x k, for the k layers of `image` or bands of `sky` */
  double dish, pointing[2];     /* as in wgrid_options, for the sources too */
  double epsilon, max_memory;   /* of the image's visibilities */
  int nthreads, progress, warnings;
} wgrid_prediction;

void wgrid_prediction_init(wgrid_prediction *prediction, size_t size);

/* Sets any field but `image_slices` and `sky`. */
wgrid_status wgrid_prediction_set(wgrid_prediction *prediction, const char *name,
                                  const wgrid_array *value);

/* Fills `vis`, which is complex and shaped as obs->vis is or would be. Flagged samples get their
 * values too; a flagged row whose uvw is not finite gets 0. */
wgrid_status wgrid_predict(const wgrid_observation *obs, const wgrid_prediction *prediction,
                           const wgrid_array *vis);

#ifdef __cplusplus
}
#endif

#endif
