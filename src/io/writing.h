/* One write of an observation: what is the same for every format. */
#ifndef WG_IO_WRITING_H
#define WG_IO_WRITING_H

#include "io/products.h"
#include "io/text.h"
#include "support/memory.h"
#include "support/run.h"

/* The message of a WGRID_ERROR_FILE is a predicate, as in a read. */
typedef struct wg_writing {
  wg_run run;
  const char *file;
  wgrid_export_options options;
  wg_voice voice;
  wg_arena arena;
  /* Its labels, antennas and channel_width are checked views, or absent. Its samples are in
   * `slices`. */
  wgrid_observation obs;
  wgrid_observation slices[WGRID_MOST_STOKES];
  int slice_count;
  int64_t rows, channels;
} wg_writing;

typedef wgrid_status wg_format_writer(wg_writing *writing);

/* The body of a public writer. */
wgrid_status wg_write_with(wg_format_writer *writer, const char *file, const wgrid_observation *obs,
                           const wgrid_export_options *options);

/* For a new file: refuses weights that are negative or not finite, and what a float cannot hold. */
wgrid_status wg_check_samples(wg_writing *writing);

/* A row's time and antennas. Without times, rows are a second apart; without antennas, they are
 * all of antennas 1 and 2. */
typedef struct wg_row_labels {
  double time;
  int32_t antenna[2];
} wg_row_labels;
wg_row_labels wg_labels_of(const wg_writing *writing, int64_t row);

/* The shortest step in time from one row to the next, in seconds; 1 if there is none. */
double wg_time_step(const wg_writing *writing);

/* Negative where the mask flags the sample. */
double wg_signed_weight(const wg_writing *writing, int slice, int64_t row, int64_t channel);

void wg_mix(const wg_writing *writing, const wg_mixture *mixture, int64_t row, int64_t channel,
            float value[2]);

/* The greatest length that cuts the channels into equal bands, each evenly spaced. */
int64_t wg_even_band_length(const wg_writing *writing);

/* In Hz, above zero: as given, or else the gap to the nearer neighbour, or 1 for a lone channel. */
double wg_width_of(const wg_writing *writing, int64_t channel);

/* Every antenna up to the highest number, with its position, which is 0 if unknown. */
typedef struct wg_station {
  double position[3];
  int is_present; /* it has a position or a row */
} wg_station;
wgrid_status wg_list_stations(wg_writing *writing, wg_station **stations, int32_t *count);

#endif
