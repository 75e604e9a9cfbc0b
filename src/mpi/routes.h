/* Which samples go from the rank that holds them to the rank that computes with them.
 *
 * A part's arrays are row-major, with their channels in the caller's order. Of a row that is cut,
 * only the part's own channels travel, in order of rising frequency. */
#ifndef WG_ROUTES_H
#define WG_ROUTES_H

#include "mpi/team.h"
#include "partition/division.h"

typedef struct wg_channel_range {
  int32_t first, end;
} wg_channel_range;

typedef struct wg_leg {
  int64_t row;
  wg_channel_range channels;
} wg_leg;

/* One end of the routes: the legs from start[k] to before start[k + 1] lead to rank k. */
typedef struct wg_terminal {
  int64_t *start;
  wg_leg *legs;
} wg_terminal;

typedef struct wg_routes {
  int64_t rows, channels;   /* the caller's */
  wg_terminal home, part;   /* the caller's rows, and the part's */
  int64_t *column;          /* of each channel, in the caller's arrays */
  wg_channel_range *routed; /* of each of the caller's rows: the channels that some part has */
  char *buffers[2];         /* for one message each way */
  wgrid_array uvw;          /* the part's */
} wg_routes;

/* Collective. `work_before` is as for wg_parts_of_row. */
wgrid_status wg_find_routes(wg_routes *routes, wg_arena *arena, wg_team *team, wg_census *census,
                            const wg_division *division, double work_before);

/* Collective, after wg_agree has reported a part's failure. If the message names a row of that
 * part, it is changed to name the rank that holds the row, and the row as that rank counts it. */
void wg_trace_failure(const wg_routes *routes, const wg_team *team);

/* Zeroed, with a row for each of the part's. */
wgrid_status wg_part_array(const wg_routes *routes, const wg_team *team, wg_arena *arena,
                           wgrid_type type, int64_t columns, wgrid_array *array);

typedef enum wg_trip {
  WG_ROWS_OUT,    /* every column, to the parts */
  WG_SAMPLES_OUT, /* each leg's channels, to the parts */
  WG_SAMPLES_BACK /* and back again */
} wg_trip;

/* Collective. `part` has the same type on every rank; `home` may have any type and layout. */
wgrid_status wg_transfer(const wg_routes *routes, wg_team *team, wg_trip trip,
                         const wgrid_array *home, const wgrid_array *part);

/* Zeroes the visibilities that WG_SAMPLES_BACK does not write. */
wgrid_status wg_clear_unrouted(const wg_routes *routes, wg_team *team, const wgrid_array *vis);

#endif
