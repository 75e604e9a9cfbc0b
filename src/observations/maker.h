/* What the calls that make one observation from others have in common. */
#ifndef WG_MAKER_H
#define WG_MAKER_H

#include "records/controls.h"
#include "records/observation.h"
#include "support/memory.h"

typedef struct wg_maker {
  wgrid_controls controls;
  wg_arena arena;
  wgrid_observation made;
  wg_run run;
} wg_maker;

/* Refuses a `result` that is one of the `count` inputs, and otherwise clears it. */
wgrid_status wg_maker_begin(wg_maker *maker, const wgrid_observation *const *inputs, int64_t count,
                            const wgrid_controls *controls, wgrid_observation *result);

/* After a wg_maker_begin that worked. Passes `status` on. */
wgrid_status wg_maker_end(wg_maker *maker, wgrid_status status, wgrid_observation *result);

/* An input, checked, with a view of each slice. */
typedef struct wg_original {
  wgrid_observation
      slices[WGRID_MOST_STOKES]; /* their time, antenna1 and so on fit, or are absent */
  wgrid_stokes_list stokes;
  int64_t rows, channels;
} wg_original;

wgrid_status wg_open_original(const wgrid_observation *given, wg_original *original);

/* Which of the members that may be absent a result has, and its precision. */
typedef struct wg_outline {
  int64_t rows, channels;
  int is_single, has_time, has_antennas, has_widths;
} wg_outline;

wg_outline wg_outline_of(const wg_original *original);

/* Copies from `like` all that is not an array, but for the Stokes parameters. */
void wg_copy_labels(const wgrid_observation *like, wgrid_observation *obs);

/* The arrays of maker->made, whose `stokes` is set, but for the antennas' positions. */
wgrid_status wg_make_arrays(wg_maker *maker, const wg_outline *outline);

/* Where some rows of the result come from. */
typedef struct wg_placement {
  int64_t first_row, rows;      /* in the result */
  const int64_t *from_rows;     /* NULL: in order */
  const int64_t *from_channels; /* for each of the result's; -1 flags it */
  int from_slices[WGRID_MOST_STOKES];
} wg_placement;

/* Fills those rows of every array that has rows, as `fraction` of the call. */
wgrid_status wg_place_rows(wg_maker *maker, const wg_original *original,
                           const wg_placement *placement, double fraction);

#endif
