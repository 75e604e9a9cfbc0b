/* One read of an observation: what is the same for every format. */
#ifndef WG_IO_READING_H
#define WG_IO_READING_H

#include "io/selection.h"
#include "io/tally.h"
#include "support/memory.h"
#include "support/run.h"

/* Throughout a read, the message of a WGRID_ERROR_FILE is a predicate ("is truncated"), and
 * wg_read_with puts the file's name before it. */
typedef struct wg_reading {
  wg_run run;
  const char *file;
  wgrid_read_options options;
  wg_voice voice;
  wg_arena arena;        /* all the working memory */
  wgrid_observation obs; /* the result so far; its `stokes` is set from the start */
  int has_room;          /* the caller's struct has the fields after `object` */
  wg_tally tally;
} wg_reading;

typedef wgrid_status wg_format_reader(wg_reading *reading);

/* The body of a public reader. `obs` has been through wg_observation_begin. */
wgrid_status wg_read_with(wg_format_reader *reader, const char *file,
                          const wgrid_read_options *options, wgrid_observation *obs);

/* Gives the result its phase centre and `object`. */
void wg_adopt_target(wg_reading *reading, const wg_target *target);

/* A channel of the result. */
typedef struct wg_channel {
  double freq, width; /* Hz; the width has either sign, and is 0 if unknown */
  int32_t setup;      /* which rows hold it: those of this FREQSEL, or of this window */
  int64_t place;      /* where in them, in the format's own measure */
} wg_channel;

/* Room for the channels that the option `channels` chooses out of `available`. */
wgrid_status wg_list_channels(wg_reading *reading, int64_t available, wg_picks *picks,
                              wg_channel **channels);

/* The arrays of the result. Only those of the channels are filled. */
wgrid_status wg_allocate_reading(wg_reading *reading, int64_t rows, const wg_channel *channels,
                                 int64_t count);

/* The distance of a position from its origin. */
double wg_radius(const double position[3]);

/* Gives the result those antennas whose geocentric positions, in metres, are off the Earth's
 * centre; none unless one is on the ground. Without `numbers` they count from 0. */
wgrid_status wg_store_antennas(wg_reading *reading, int64_t count, const double *positions,
                               const double *numbers);

#endif
