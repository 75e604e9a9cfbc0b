/* The rows and channels: where they lie, and which samples are active.
 *
 * A sample is active if no mask is 0 there, its weight is not 0, and its |w| is in w_range. */
#ifndef WG_SAMPLES_H
#define WG_SAMPLES_H

#include "layout/sky.h"
#include "layout/subset.h"
#include "support/memory.h"
#include "support/run.h"
#include "wgrid/observation.h"

enum {
  WG_OCTET = 8,        /* channels whose flags share a byte */
  WG_MOST_ROWS = 1024, /* in a block */
  WG_MOST_CHANNELS = 1 << 24,
  WG_MOST_SIEVES = 4
};

/* How much of a row is active. A live channel is active in some row. */
typedef enum wg_row_state {
  WG_ROW_EMPTY,
  WG_ROW_PATCHY,
  WG_ROW_EVERY_OCTET, /* some of each octet that has a live channel */
  WG_ROW_FULL         /* every live channel */
} wg_row_state;

/* An array whose zeros make samples inactive. */
typedef struct wg_sieve {
  const char *name;
  wgrid_array array; /* rows x channels */
  enum { WG_MASK, WG_WEIGHTS, WG_REPLACED_WEIGHTS } role;
} wg_sieve;

/* Channels are numbered in order of rising frequency, unless called columns. */
typedef struct wg_samples {
  int64_t rows, channels, octets;
  wgrid_array uvw, wgt, mask; /* the caller's; wgt and the last mask may be absent */
  wg_subset origin;           /* each row's place in wgt and the visibilities */
  wgrid_array given_freq;
  const char *uvw_name;
  wg_sieve sieves[WG_MOST_SIEVES]; /* wgt is the last */
  int sieve_count;
  double signs[3]; /* of u, v and w: -1 if flipped, and 0 for an ignored w */
  int64_t *column; /* of each channel, in the caller's arrays */
  int is_sorted;   /* column[c] is c */
  double *freq;    /* Hz, padded with zeros to whole vectors */

  /* Bit c % 8 of flags[c / 8 * pitch + row] is set where active. NULL if all are. */
  uint8_t *flags;
  int64_t pitch;
  uint8_t *row_state; /* NULL if all are full */
  uint8_t *live;      /* each octet's live channels */
  int64_t active;     /* samples */

  double longest[3]; /* |u|, |v|, |w| in metres, over the rows with an active sample */
  int64_t longest_row[3];
} wg_samples;

/* Checks the arrays' shapes and the frequencies, and makes room for the channels. */
wgrid_status wg_samples_init(wg_samples *samples, wg_arena *arena, const wgrid_array *uvw,
                             const wgrid_array *freq, const wgrid_options *options);

/* The same for an observation of one slice. The option `mask` flags more, and the option `wgt`
 * replaces obs->wgt, whose zeros still flag. */
wgrid_status wg_samples_observe(wg_samples *samples, wg_arena *arena, const wgrid_observation *obs,
                                const wgrid_options *options);

/* Checks the shape of a sieve, which may be absent, and puts it last. */
wgrid_status wg_add_sieve(wg_samples *samples, wg_sieve sieve);

/* Refuses, as `name`, a column of frequencies that are not all positive and finite. */
wgrid_status wg_check_freq(const char *name, const wgrid_array *freq);

/* Each channel's place in a checked column `freq`, by rising frequency, and whether that is the
 * order given. */
wgrid_status wg_order_channels(wg_run *run, const wgrid_array *freq, int64_t *column,
                               int *is_sorted);

/* Orders the channels, finds the active samples, and checks their uvw and weights and the masks. */
wgrid_status wg_samples_scan(wg_samples *samples, wg_arena *arena, wg_run *run,
                             const double w_range[2]);

/* Some rows and channels of scanned samples, as samples of their own. */
wgrid_status wg_samples_extract(wg_samples *part, wg_arena *arena, wg_run *run,
                                const wg_samples *whole, const wg_subset *rows,
                                const wg_subset *channels);

/* Gives a copy of scanned samples the weights `wgt`, which may be absent, and flags of its own.
 * What was inactive stays so. The live channels and the rows' states stay as they were. */
wgrid_status wg_samples_reweight(wg_samples *samples, wg_arena *arena, wg_run *run,
                                 const wgrid_array *wgt);

/* Makes a copy of extracted samples follow such a reweighting of the whole. */
wgrid_status wg_samples_follow(wg_samples *part, wg_arena *arena, wg_run *run,
                               const wg_samples *whole, const wg_subset *channels);

static inline unsigned wg_octet_flags(const wg_samples *samples, int64_t row, int64_t octet) {
  return samples->flags ? samples->flags[octet * samples->pitch + row] : samples->live[octet];
}

static inline int wg_is_active(const wg_samples *samples, int64_t row, int64_t channel) {
  return (int)(wg_octet_flags(samples, row, channel / WG_OCTET) >> channel % WG_OCTET & 1);
}

static inline int wg_is_live(const wg_samples *samples, int64_t channel) {
  return samples->live[channel / WG_OCTET] >> channel % WG_OCTET & 1;
}

static inline wg_row_state wg_state_of(const wg_samples *samples, int64_t row) {
  return samples->row_state ? (wg_row_state)samples->row_state[row] : WG_ROW_FULL;
}

/* The weights of `count` rows in one channel: 0 where inactive, and 1 elsewhere without wgt. */
void wg_read_weights(const wg_samples *samples, int64_t first_row, int64_t count, int64_t channel,
                     double *weights);

/* A block of baselines in metres, flipped as asked; zeros for empty rows. */
typedef struct wg_baselines {
  double along[3][WG_MOST_ROWS];
} wg_baselines;

/* With a sky, its slopes are moved into u and v. */
void wg_read_baselines(const wg_samples *samples, const wg_sky *sky, int64_t first_row,
                       int64_t count, wg_baselines *baselines);

#endif
