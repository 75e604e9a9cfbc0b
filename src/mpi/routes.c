#include "mpi/routes.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "support/array.h"
#include "support/numeric.h"

typedef struct router {
  wg_routes *routes;
  wg_arena *arena;
  const wg_team *team;
  wg_census *census;
  const wg_division *division;
  double work_before;
} router;

static int32_t channels_below(const wg_samples *samples, int64_t row, double height) {
  int64_t count = 0;
  for (int64_t step = WG_MOST_CHANNELS; step > 0; step /= 2)
    if (count + step <= samples->channels &&
        wg_sample_height(samples, row, count + step - 1) < height)
      count += step;
  return (int32_t)count;
}

/* Both ends of a route work this out, from the same numbers. */
static wg_channel_range channels_in(const router *work, int64_t part, const wg_samples *samples,
                                    int64_t row) {
  double range[2];
  wg_part_range(work->division, part, work->census->options->w_range, range);
  return (wg_channel_range){channels_below(samples, row, range[0]),
                            channels_below(samples, row, range[1])};
}

/* Counts each rank's legs in `next`, or once there is room for them, stores them there. */
static wgrid_status list_legs(const router *work, int64_t *next) {
  const wg_samples *samples = work->census->samples;
  wg_routes *routes = work->routes;
  double work_before = work->work_before;
  for (int64_t row = 0; row < samples->rows; row++) {
    WG_TRY(wg_census_poll(work->census, row));
    int64_t parts[2];
    if (!wg_parts_of_row(work->division, work->census, row, &work_before, parts))
      continue;
    for (int64_t part = parts[0]; part <= parts[1]; part++) {
      const wg_channel_range channels = channels_in(work, part, samples, row);
      if (part == parts[0])
        routes->routed[row].first = channels.first;
      routes->routed[row].end = channels.end;
      if (channels.end > channels.first && routes->home.legs)
        routes->home.legs[next[part]] = (wg_leg){row, channels};
      next[part] += channels.end > channels.first;
    }
  }
  return WGRID_OK;
}

static wgrid_status count_legs(const router *work) {
  const wg_samples *samples = work->census->samples;
  wg_routes *routes = work->routes;
  routes->rows = samples->rows;
  routes->channels = samples->channels;
  const int64_t columns = wg_max(wg_max(samples->channels, 3), work->census->factors->beam_count);
  const int64_t longest_row = columns * 2 * (int64_t)sizeof(double);
  for (int k = 0; k < 2; k++)
    WG_NEW(work->arena, routes->buffers[k], wg_max(work->team->chunk_bytes, longest_row));
  WG_NEW(work->arena, routes->column, samples->channels);
  memcpy(routes->column, samples->column, (size_t)samples->channels * sizeof *routes->column);
  WG_NEW(work->arena, routes->routed, samples->rows);
  WG_NEW(work->arena, routes->home.start, work->team->size + 1);
  WG_NEW(work->arena, routes->part.start, work->team->size + 1);
  return list_legs(work, routes->home.start + 1);
}

wgrid_status wg_part_array(const wg_routes *routes, const wg_team *team, wg_arena *arena,
                           wgrid_type type, int64_t columns, wgrid_array *array) {
  const int64_t rows = routes->part.start[team->size];
  WG_TRY(wg_require_memory((double)rows * (double)columns * (double)wg_type_size(type),
                           "this rank's part of the data"));
  void *data = wg_allocate(arena, rows * columns, wg_type_size(type));
  if (!data)
    return WGRID_ERROR_MEMORY;
  *array = wgrid_row_major(data, type, rows, columns);
  return WGRID_OK;
}

static wgrid_status store_legs(const router *work) {
  wg_routes *routes = work->routes;
  const int ranks = work->team->size;
  int64_t *next;
  WG_NEW(&work->census->arena, next, ranks);
  for (int rank = 0; rank < ranks; rank++) {
    next[rank] = routes->home.start[rank];
    routes->home.start[rank + 1] += routes->home.start[rank];
    routes->part.start[rank + 1] += routes->part.start[rank];
  }
  WG_TRY(wg_part_array(routes, work->team, work->arena, WGRID_FLOAT64, 3, &routes->uvw));
  WG_NEW(work->arena, routes->home.legs, routes->home.start[ranks]);
  WG_NEW(work->arena, routes->part.legs, routes->part.start[ranks]);
  for (int64_t row = 0; row < routes->part.start[ranks]; row++)
    routes->part.legs[row].row = row;
  return list_legs(work, next);
}

static wgrid_status cut_part_rows(const router *work) {
  wg_samples part = *work->census->samples;
  part.uvw = work->routes->uvw;
  for (int64_t row = 0; row < part.uvw.shape[0]; row++) {
    WG_TRY(wg_census_poll(work->census, row));
    work->routes->part.legs[row].channels = channels_in(work, work->team->rank, &part, row);
  }
  return WGRID_OK;
}

wgrid_status wg_find_routes(wg_routes *routes, wg_arena *arena, wg_team *team, wg_census *census,
                            const wg_division *division, double work_before) {
  const router work = {routes, arena, team, census, division, work_before};
  WG_TRY(wg_agree(team, count_legs(&work)));
  MPI_Alltoall(routes->home.start + 1, 1, MPI_INT64_T, routes->part.start + 1, 1, MPI_INT64_T,
               team->comm);
  WG_TRY(wg_agree(team, store_legs(&work)));
  WG_TRY(wg_transfer(routes, team, WG_ROWS_OUT, &census->samples->uvw, &routes->uvw));
  return wg_agree(team, cut_part_rows(&work));
}

void wg_trace_failure(const wg_routes *routes, const wg_team *team) {
  static const char marker[] = "at row ";
  const char *text = strchr(wgrid_message(), ':'), *place = text ? strstr(text, marker) : NULL;
  if (!place) /* every rank has the same message */
    return;
  char *rest;
  const int64_t part_row = strtoll(place + strlen(marker), &rest, 10) - 1;
  struct {
    int64_t holder, leg; /* counted among those from the holder to the part */
  } origin = {0};
  if (team->rank == team->culprit) {
    while (origin.holder + 1 < team->size && routes->part.start[origin.holder + 1] <= part_row)
      origin.holder++;
    origin.leg = part_row - routes->part.start[origin.holder];
  }
  MPI_Bcast(&origin, 2, MPI_INT64_T, team->culprit, team->comm);
  int64_t row = 0;
  const int64_t *start = routes->home.start + team->culprit;
  if (team->rank == origin.holder && origin.leg >= 0 && origin.leg < start[1] - start[0])
    row = routes->home.legs[start[0] + origin.leg].row;
  MPI_Bcast(&row, 1, MPI_INT64_T, (int)origin.holder, team->comm);
  wg_set_message("rank %" PRId64 "%.*s%s%" PRId64 "%s", origin.holder, (int)(place - text), text,
                 marker, row + 1, rest);
}
