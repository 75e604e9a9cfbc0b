#include "pictures/contours.h"

#include <inttypes.h>
#include <math.h>

#include "pictures/polyline.h"
#include "support/array.h"
#include "support/numeric.h"
#include "support/settings.h"

enum { MOST_LEVELS = 64, MOST_DOUBLINGS = 12, MOST_POINTS = 1 << 22, NO_EDGE = -1 };

typedef struct level_list {
  int count;
  double each[MOST_LEVELS];
} level_list;

static void double_levels(const wg_value_range *range, level_list *levels) {
  const double peak = fmax(-range->least, range->greatest);
  const double first =
      range->noise > 0 ? fmax(3 * range->noise, ldexp(peak, -MOST_DOUBLINGS)) : peak / 128;
  for (int k = 0; k < MOST_DOUBLINGS && first > 0; k++) {
    const double level = ldexp(first, k);
    if (level < range->greatest)
      levels->each[levels->count++] = level;
    if (-level > range->least)
      levels->each[levels->count++] = -level;
  }
}

static wgrid_status read_levels(const wgrid_array *given, const wg_value_range *range,
                                level_list *levels) {
  static const char *const words[] = {"none", "auto", NULL};
  if (!wg_is_present(given) || given->type == WGRID_STRING || given->type == WGRID_BOOL) {
    const wg_setting setting = {.name = "contours",
                                .kind = given->type == WGRID_BOOL ? WG_FLAG : WG_CHOICE,
                                .choices = words};
    int is_wanted = 0;
    WG_TRY(wg_setting_convert(&setting, given, &is_wanted));
    if (is_wanted)
      double_levels(range, levels);
    return WGRID_OK;
  }
  wgrid_array column;
  WG_TRY(wg_view_vector("contours", given, WG_REAL_INPUT, &column));
  if (column.shape[0] > MOST_LEVELS)
    return wg_fail(WGRID_ERROR_SHAPE, "contours has %" PRId64 " levels; it may have up to %d",
                   column.shape[0], MOST_LEVELS);
  for (; levels->count < column.shape[0]; levels->count++) {
    const double level = levels->each[levels->count] = wg_get(&column, levels->count, 0);
    if (!isfinite(level))
      return wg_fail(WGRID_ERROR_VALUE, "contours is %g at level %d; it must be finite", level,
                     levels->count + 1);
  }
  return WGRID_OK;
}

/* Edge 2 c joins the middle of cell c to that of its neighbour in x, and edge 2 c + 1 in y. A
 * contour runs from edge to edge, with the higher values on its left. */
typedef struct tracer {
  const wg_picture_cells *cells;
  double level;
  double origin[2], step[2]; /* the middle of the first cell, and the size of each */
  int64_t *next;             /* for each edge */
  unsigned char *is_entered;
} tracer;

/* The corners run anticlockwise, and side k leads from corner k. At a saddle, the mean decides
 * which corners are joined. */
static void link_square(const tracer *job, int64_t cell) {
  const int64_t nx = job->cells->count[0];
  const double *at = job->cells->values + cell;
  const double corners[4] = {at[0], at[1], at[nx + 1], at[nx]};
  const int64_t sides[4] = {2 * cell, 2 * (cell + 1) + 1, 2 * (cell + nx), 2 * cell + 1};
  const double mean = (corners[0] + corners[1] + corners[2] + corners[3]) / 4;
  int change[4]; /* -1 where a side leads down through the level, 1 where up */
  for (int k = 0; k < 4; k++)
    change[k] = (corners[(k + 1) % 4] > job->level) - (corners[k] > job->level);
  for (int k = 0; k < 4 && isfinite(mean); k++) {
    if (change[k] >= 0)
      continue;
    int partner = k;
    while (change[partner] <= 0)
      partner = (partner + (mean > job->level ? 1 : 3)) % 4;
    job->next[sides[k]] = sides[partner];
    job->is_entered[sides[partner]] = 1;
  }
}

static wgrid_status add_crossing(const tracer *job, int64_t edge, wg_polyline *line) {
  const int64_t nx = job->cells->count[0], cell = edge / 2, axis = edge % 2, j = cell / nx;
  const double from = job->cells->values[cell], to = job->cells->values[cell + (axis ? nx : 1)];
  double place[2] = {(double)(cell % nx), (double)j};
  place[axis] += (job->level - from) / (to - from);
  return wg_add_point(line, job->origin[0] + place[0] * job->step[0],
                      job->origin[1] + place[1] * job->step[1]);
}

/* Undoes the links as it follows them, so a loop ends where it began. */
static wgrid_status follow(const tracer *job, int64_t edge, wg_polyline *line) {
  while (edge != NO_EDGE) {
    WG_TRY(add_crossing(job, edge, line));
    const int64_t next = job->next[edge];
    job->next[edge] = NO_EDGE;
    edge = next;
  }
  return wg_lift_pen(line);
}

static wgrid_status trace_level(const tracer *job, wg_polyline *line) {
  const int64_t nx = job->cells->count[0], ny = job->cells->count[1];
  for (int64_t edge = 0; edge < 2 * nx * ny; edge++) {
    job->next[edge] = NO_EDGE;
    job->is_entered[edge] = 0;
  }
  for (int64_t j = 0; j + 1 < ny; j++)
    for (int64_t i = 0; i + 1 < nx; i++)
      link_square(job, i + j * nx);
  for (int are_loops = 0; are_loops < 2; are_loops++)
    for (int64_t edge = 0; edge < 2 * nx * ny; edge++)
      if (job->next[edge] != NO_EDGE && job->is_entered[edge] == are_loops)
        WG_TRY(follow(job, edge, line));
  if (line->count > MOST_POINTS)
    return wg_fail(WGRID_ERROR_LIMIT,
                   "contours need more than %d points, at the level %g; give fewer levels, or "
                   "ones farther above the noise",
                   MOST_POINTS, job->level);
  return WGRID_OK;
}

wgrid_status wg_trace_contours(wg_run *run, const wgrid_array *levels,
                               const wg_picture_cells *cells, wg_picture *picture) {
  level_list list = {0};
  WG_TRY(read_levels(levels, &cells->range, &list));
  if (list.count == 0)
    return WGRID_OK;
  tracer job = {.cells = cells};
  for (int axis = 0; axis < 2; axis++) {
    const double *range = axis ? picture->y.range : picture->x.range;
    job.step[axis] = fabs(range[1] - range[0]) / (double)cells->count[axis];
    job.origin[axis] = fmin(range[0], range[1]) + job.step[axis] / 2;
  }
  WG_NEW(&picture->arena, job.next, 2 * cells->count[0] * cells->count[1]);
  WG_NEW(&picture->arena, job.is_entered, 2 * cells->count[0] * cells->count[1]);
  wg_polyline solid = {.arena = &picture->arena}, dashed = solid;
  for (int k = 0; k < list.count; k++) {
    job.level = list.each[k];
    WG_TRY(trace_level(&job, job.level < 0 ? &dashed : &solid));
    WG_TRY(wg_run_poll(run, 0));
  }
  picture->contours = wg_points_of(&solid);
  picture->negative_contours = wg_points_of(&dashed);
  return WGRID_OK;
}
