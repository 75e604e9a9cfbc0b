/* Observations. Part of wgrid.h. */
#ifndef WGRID_OBSERVATION_H
#define WGRID_OBSERVATION_H

#include "operator.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { WGRID_NAME_SIZE = 72 };

/* Default options give l to the east and m to the north. As an input, wgt, mask, time and the
 * antennas may be absent. */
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
} wgrid_observation;

void wgrid_observation_free(wgrid_observation *obs);

#ifdef __cplusplus
}
#endif

#endif
