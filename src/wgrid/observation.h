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

/* ---- New observations from old. `result` needs its `size`, and must not be an input ---- */

/* The options of a call that has no others. */
typedef struct wgrid_controls {
  size_t size;
  wgrid_callbacks callbacks;
  int nthreads, progress, warnings; /* as in wgrid_options */
} wgrid_controls;

void wgrid_controls_init(wgrid_controls *controls, size_t size);
wgrid_status wgrid_controls_set(wgrid_controls *controls, const char *name,
                                const wgrid_array *value);

/* What is absent selects all. */
typedef struct wgrid_selection {
  size_t size;
  wgrid_array rows, channels; /* indices from 1, in any order; or 0 or 1 for each */
  wgrid_array antennas;       /* numbers: a row needs both of its antennas among them */
  wgrid_array stokes;         /* a string, such as "I" or "XX,YY" */
  double time[2];             /* the first and last Modified Julian Date */
} wgrid_selection;

void wgrid_selection_init(wgrid_selection *selection, size_t size);

/* Sets a field of either struct by name. */
wgrid_status wgrid_selection_set(wgrid_selection *selection, wgrid_controls *controls,
                                 const char *name, const wgrid_array *value);

/* A copy of part of `obs`. Here and below, `selection` and `controls` may be NULL. */
wgrid_status wgrid_select(const wgrid_observation *obs, const wgrid_selection *selection,
                          const wgrid_controls *controls, wgrid_observation *result);

/* All the rows of `count` observations of one phase centre and the same Stokes parameters.
 * Frequencies that differ follow one another, and a row is flagged outside its own. */
wgrid_status wgrid_join(const wgrid_observation *const *parts, int64_t count,
                        const wgrid_controls *controls, wgrid_observation *result);

/* The same sky about another phase centre, in radians. The result has its own uvw and vis, and
 * borrows the other arrays of `obs`. */
wgrid_status wgrid_rephase(const wgrid_observation *obs, double ra, double dec,
                           const wgrid_controls *controls, wgrid_observation *result);

/* ---- Directions about a phase centre {ra, dec}, in radians ---- */

/* The two inputs have n values each, or one of them has one. The result is n x 2, FLOAT32 or
 * FLOAT64. Directions more than a right angle from the centre give NaN. */
wgrid_status wgrid_lm(const double centre[2], const wgrid_array *ra, const wgrid_array *dec,
                      const wgrid_array *lm);
wgrid_status wgrid_radec(const double centre[2], const wgrid_array *l, const wgrid_array *m,
                         const wgrid_array *radec);

#ifdef __cplusplus
}
#endif

#endif
