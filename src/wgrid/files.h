/* Observations in the files of telescopes. Part of wgrid.h. */
#ifndef WGRID_FILES_H
#define WGRID_FILES_H

#include "observation.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct wgrid_read_options {
  size_t size;
  wgrid_callbacks callbacks;
  wgrid_array stokes; /* a string: "I" (when absent), "V", "RR", ...; or several: "IQUV", "XX,YY" */
  wgrid_array source; /* a name, or the file's number */
  wgrid_array channels; /* indices from 1, across all IFs or windows */
  int ignore_flags;     /* disregard flags, and take the size of a negative weight */
  int autocorrelations;
  int progress, warnings;
  int64_t share[2];    /* read only part share[0], from 1, of share[1] equal parts of the file */
  wgrid_array column;  /* of a Measurement Set; absent: CORRECTED_DATA, DATA or FLOAT_DATA */
  wgrid_array windows; /* its spectral windows' numbers, from 0; absent: all that have rows */
} wgrid_read_options;

void wgrid_read_options_init(wgrid_read_options *options, size_t size);
wgrid_status wgrid_read_options_set(wgrid_read_options *options, const char *name,
                                    const wgrid_array *value);

/* `options` may be NULL. Needs CFITSIO. */
wgrid_status wgrid_read_uvfits(const char *file, const wgrid_read_options *options,
                               wgrid_observation *obs);

#ifdef __cplusplus
}
#endif

#endif
