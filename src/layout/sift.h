/* Clearing the flags of the samples at which a sieve is 0, and finding its wrong values. */
#ifndef WG_SIFT_H
#define WG_SIFT_H

#include "layout/samples.h"

/* A refused value. */
typedef struct wg_bad_value {
  int is_found;
  const wg_sieve *sieve; /* NULL: uvw */
  int64_t row, column;
} wg_bad_value;

/* One thread's state. */
typedef struct wg_sifter {
  wg_samples *samples;
  /* If not NULL, what is inactive there may hold anything. */
  const wg_samples *within;
  const int64_t *channel_of; /* each column, with `within` */
  uint8_t *row_marks;        /* two bytes for each channel of whole octets */
  wg_bad_value first_bad;
} wg_sifter;

/* At most WG_MOST_ROWS rows, from a multiple of 8. */
void wg_sift_rows(wg_sifter *sifter, const wg_sieve *sieve, int64_t first, int64_t count);

/* Keeps whichever comes first. */
void wg_note_bad_value(wg_bad_value *first, wg_bad_value seen);

wgrid_status wg_refuse_value(const wg_samples *samples, wg_bad_value seen);

#endif
