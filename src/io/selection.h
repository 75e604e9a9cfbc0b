/* The options that choose a part of a file: source, channels, windows and share. */
#ifndef WG_IO_SELECTION_H
#define WG_IO_SELECTION_H

#include "support/status.h"

/* What the telescope tracked: a source of a UVFITS file, or a field of a Measurement Set. */
typedef struct wg_target {
  int32_t number;
  char name[WGRID_NAME_SIZE];
  double ra, dec; /* radians; NaN if unknown */
  double equinox; /* years; 0 if unknown */
} wg_target;

/* The targets that have rows, in rising order of number. */
typedef struct wg_targets {
  wg_target *items;
  int64_t count;
} wg_targets;

/* NULL if there is none. */
wg_target *wg_target_numbered(const wg_targets *held, double number);

/* The one that the option `source` names, or else the only one. */
wgrid_status wg_choose_target(const wg_targets *held, const wgrid_array *source,
                              const wg_target **chosen);

/* An option that lists some of the whole numbers from `first` to `last`. Absent, it lists all. */
typedef struct wg_picks {
  const char *name;
  wgrid_array list;
  int64_t first, last, count;
} wg_picks;

wgrid_status wg_view_picks(const char *name, const wgrid_array *given, int64_t first, int64_t last,
                           wg_picks *picks);

/* Entry k, from 0, less `first`. */
wgrid_status wg_picked(const wg_picks *picks, int64_t k, int64_t *index);

/* The items from `first` up to `last`. */
typedef struct wg_share {
  int64_t first, last;
} wg_share;

/* Share `share[0]`, from 1, of `share[1]`. The first shares take the remainder. */
wg_share wg_share_of(int64_t count, const int64_t share[2]);

#endif
