/* Observations. Part of wgrid.h. */
#ifndef WGRID_OBSERVATION_H
#define WGRID_OBSERVATION_H

#include "operator.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { WGRID_NAME_SIZE = 72, WGRID_MOST_STOKES = 12 };

/* Stokes parameters and correlations, numbered as in FITS. */
typedef enum wgrid_stokes {
  WGRID_I = 1,
  WGRID_Q = 2,
  WGRID_U = 3,
  WGRID_V = 4,
  WGRID_RR = -1,
  WGRID_LL = -2,
  WGRID_RL = -3,
  WGRID_LR = -4,
  WGRID_XX = -5,
  WGRID_YY = -6,
  WGRID_XY = -7,
  WGRID_YX = -8
} wgrid_stokes;

/* What the slices of an array hold. A count of 0 stands for one slice without a name. */
typedef struct wgrid_stokes_list {
  int count;
  wgrid_stokes codes[WGRID_MOST_STOKES];
} wgrid_stokes_list;

/* Default options give l to the east and m to the north. As an input, all but uvw, freq and vis
 * may be absent.
 *
 * With s Stokes parameters, vis, wgt and mask are rows x (channels s): slice j, from 0, starts at
 * column j channels. As an input, one slice of wgt or mask serves for all. */
typedef struct wgrid_observation {
  size_t size;
  void *storage;                  /* what the library allocated */
  wgrid_array uvw, freq;          /* rows x 3, metres; channels x 1, Hz */
  wgrid_array vis, wgt, mask;     /* rows x channels; wgt is never negative */
  wgrid_array time;               /* rows x 1, Modified Julian Date in days */
  wgrid_array antenna1, antenna2; /* rows x 1 */
  double ra, dec;                 /* the phase centre, radians */
  double equinox;                 /* of ra and dec, years; 0 if unknown */
  char telescope[WGRID_NAME_SIZE], object[WGRID_NAME_SIZE];
  wgrid_stokes_list stokes;
  char radesys[WGRID_NAME_SIZE]; /* the frame of ra and dec, as in FITS: "ICRS", "FK5"; or empty */
  char specsys[WGRID_NAME_SIZE]; /* the frame of freq: "TOPOCENT", "LSRK"; or empty */
  wgrid_array antennas;          /* n x 3 geocentric positions, metres; absent if unknown */
  wgrid_array antenna_numbers;   /* n x 1: theirs in antenna1 and antenna2; absent means 1 to n */
  wgrid_array channel_width;     /* channels x 1, Hz, above zero; absent if unknown */
} wgrid_observation;

void wgrid_observation_free(wgrid_observation *obs);

#ifdef __cplusplus
}
#endif

#endif
