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

/* In all the calls, `options` may be NULL. UVFITS needs CFITSIO. Measurement Sets need casacore,
 * which runs in a child process for the length of the call. */
wgrid_status wgrid_read_uvfits(const char *file, const wgrid_read_options *options,
                               wgrid_observation *obs);
wgrid_status wgrid_read_ms(const char *path, const wgrid_read_options *options,
                           wgrid_observation *obs);

/* Either format, known by its content. */
wgrid_status wgrid_read(const char *path, const wgrid_read_options *options,
                        wgrid_observation *obs);

/* The products in which a new Measurement Set holds Stokes parameters. */
typedef enum wgrid_feeds {
  WGRID_FEEDS_AUTO = 0, /* linear, circular or the parameters: the first that keeps the weights */
  WGRID_FEEDS_LINEAR = 1,
  WGRID_FEEDS_CIRCULAR = 2
} wgrid_feeds;

typedef struct wgrid_export_options {
  size_t size;
  wgrid_callbacks callbacks;
  int overwrite; /* replace a UVFITS file, or the values in DATA or CORRECTED_DATA */
  int progress, warnings;
  /* Only for Measurement Sets: */
  wgrid_feeds feeds;
  wgrid_array column;  /* a string; absent: MODEL_DATA */
  wgrid_array source;  /* a field's name or number; absent: those at the phase centre of `obs` */
  wgrid_array windows; /* their numbers, from 0, where frequencies do not tell them apart */
} wgrid_export_options;

void wgrid_export_options_init(wgrid_export_options *options, size_t size);
wgrid_status wgrid_export_options_set(wgrid_export_options *options, const char *name,
                                      const wgrid_array *value);

wgrid_status wgrid_write_uvfits(const char *file, const wgrid_observation *obs,
                                const wgrid_export_options *options);

/* Puts obs->vis into one column of the set at `path`, finding each sample by its time, antennas and
 * frequency. Where there is no set, makes one, with the data in DATA. */
wgrid_status wgrid_write_ms(const char *path, const wgrid_observation *obs,
                            const wgrid_export_options *options);

#ifdef __cplusplus
}
#endif

#endif
