/* The same sky about another phase centre.
 *
 * A row's baseline is b = u east + v north - w s, where s points to the phase centre, and a source
 * in the direction d has the phase -2 pi b.(d - s) freq / c. About s' the baseline is the same
 * vector in other axes, and every phase grows by 2 pi b.(s' - s) freq / c. */
#include <math.h>

#include "observations/directions.h"
#include "observations/maker.h"
#include "support/array.h"
#include "support/numeric.h"

enum { ROWS_PER_TASK = 256, CHANNELS_PER_TASK = 64 };

typedef struct turner {
  const wg_original *original;
  const wgrid_observation *made;
  double rotation[3][3]; /* from uvw to the new uvw */
  double offset[3];      /* l, m and 1 - n of s', whose product with uvw is b.(s' - s) */
  int64_t across;        /* tasks that share some rows */
} turner;

static void find_rotation(const double from[2], const double to[2], turner *work) {
  wg_offset_from(from, to, work->offset);
  double back[3];
  wg_offset_from(to, from, back);
  const double *ahead = work->offset, sin_ra = sin(to[0] - from[0]), cos_ra = cos(to[0] - from[0]);
  const double rotation[3][3] = {{cos_ra, sin(from[1]) * sin_ra, -back[0]},
                                 {-sin(to[1]) * sin_ra,
                                  cos(to[1] - from[1]) - sin(to[1]) * sin(from[1]) * (1 - cos_ra),
                                  -back[1]},
                                 {-ahead[0], -ahead[1], 1 - ahead[2]}};
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++)
      work->rotation[i][j] = rotation[i][j];
}

static double dot(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* `path` is in metres. A row without a baseline, which must be flagged, keeps its values. */
static void shift_phases(const turner *work, int64_t first, int64_t count, const double *path,
                         int64_t channel) {
  const wg_original *original = work->original;
  const double per_metre = wg_get(&original->slices[0].freq, channel, 0) / WG_LIGHT_SPEED;
  for (int64_t k = 0; k < count; k++) {
    const double turns = isfinite(path[k]) ? path[k] * per_metre : 0;
    const double phase = 2 * WG_PI * (turns - rint(turns)), c = cos(phase), s = sin(phase);
    for (int slice = 0; slice < wg_stokes_slices(&original->stokes); slice++) {
      double value[2];
      wg_get_complex(&original->slices[slice].vis, first + k, channel, value);
      wg_set(&work->made->vis, first + k, slice * original->channels + channel,
             value[0] * c - value[1] * s, value[0] * s + value[1] * c);
    }
  }
}

static void turn_block(void *context, int64_t task, int thread) {
  (void)thread;
  const turner *work = context;
  const int64_t first = task / work->across * ROWS_PER_TASK;
  const int64_t count = wg_min(ROWS_PER_TASK, work->original->rows - first);
  const int64_t first_channel = task % work->across * CHANNELS_PER_TASK;
  double path[ROWS_PER_TASK];
  for (int64_t k = 0; k < count; k++) {
    double uvw[3];
    wg_get_line(&work->original->slices[0].uvw, first + k, 0, 1, 3, uvw);
    path[k] = dot(work->offset, uvw);
    for (int axis = 0; first_channel == 0 && axis < 3; axis++)
      wg_set(&work->made->uvw, first + k, axis, dot(work->rotation[axis], uvw), 0);
  }
  const int64_t end = wg_min(first_channel + CHANNELS_PER_TASK, work->original->channels);
  for (int64_t channel = first_channel; channel < end; channel++)
    shift_phases(work, first, count, path, channel);
}

static wgrid_status allocate(wg_maker *maker, const wg_original *original) {
  wgrid_observation *made = &maker->made;
  const int64_t columns = original->channels * wg_stokes_slices(&original->stokes);
  const wgrid_type type = made->vis.type == WGRID_COMPLEX64 ? WGRID_COMPLEX64 : WGRID_COMPLEX128;
  const wg_result results[] = {{"uvw", WGRID_FLOAT64, original->rows, 3, &made->uvw},
                               {"vis", type, original->rows, columns, &made->vis}};
  return wg_result_arrays(&maker->controls.callbacks, &made->storage, "the rephased observation",
                          results, WG_COUNT(results));
}

static wgrid_status rephase(wg_maker *maker, const wgrid_observation *obs, const double centre[2]) {
  wg_original original;
  wgrid_observation *made = &maker->made;
  WG_TRY(wg_open_original(obs, &original));
  const double old_centre[] = {obs->ra, obs->dec};
  WG_TRY(wg_check_direction("obs.", old_centre));
  WG_TRY(wg_check_direction("", centre));
  const wgrid_status adopted = wg_observation_adopt(obs, made);
  made->storage = NULL;
  WG_TRY(adopted);
  made->ra = wg_wrap_ra(centre[0]);
  made->dec = centre[1];
  WG_TRY(allocate(maker, &original));
  turner work = {&original, made,
                 .across = wg_max(1, wg_ceil_div(original.channels, CHANNELS_PER_TASK))};
  find_rotation(old_centre, centre, &work);
  wg_run_expect(&maker->run, 1);
  return wg_parallel(&maker->run, work.across * wg_ceil_div(original.rows, ROWS_PER_TASK),
                     turn_block, &work);
}

wgrid_status wgrid_rephase(const wgrid_observation *obs, double ra, double dec,
                           const wgrid_controls *controls, wgrid_observation *result) {
  wg_maker maker;
  WG_TRY(wg_maker_begin(&maker, &obs, 1, controls, result));
  return wg_maker_end(&maker, rephase(&maker, obs, (double[]){ra, dec}), result);
}
