/* Runs the stages, batch by batch.
 *
 * Numbers far from 1 would overflow or lose their digits on the way, in single precision above
 * all. The stages report the largest that they meet; if it is out of range, or not finite, the
 * input is looked at closely and either refused or scaled by a power of two. */
#include <math.h>
#include <string.h>

#include "gridder/gridder.h"
#include "support/array.h"
#include "support/numeric.h"
#include "support/pages.h"

typedef struct pipeline {
  const wg_gridder *gridder;
  wg_run *run;
  const wg_call *call;
  double shares[WG_STAGES]; /* of the call's progress, for one direction */
  double lap_started;
  int image_exponent, sample_exponent; /* of the scale factors */
  int is_checked, must_restart;        /* the samples have been looked at closely */
  int has_image;                       /* some plane has reached the result */
} pipeline;

static wgrid_status lap(pipeline *work, wg_stage stage, wgrid_status status) {
  const double now = wg_seconds();
  work->call->seconds[stage] += now - work->lap_started;
  work->lap_started = now;
  return status;
}

/* The largest that the threads have reported; they start again from 0. */
static double take_peak(const wg_gridder *gridder) {
  double peak = 0;
  for (int thread = 0; thread < gridder->nthreads; thread++) {
    peak = wg_fmax(gridder->peaks[thread], peak);
    gridder->peaks[thread] = 0;
  }
  return peak;
}

/* `bits` is the range of the exponent in single precision. */
static int is_moderate(const wg_gridder *gridder, double peak, int bits) {
  const double largest = ldexp(1, gridder->kernels->machine.real_bytes == 4 ? bits : 8 * bits);
  return peak <= largest && peak >= 1 / largest;
}

static int exponent_to_unity(double peak) {
  return peak > 0 ? (int)wg_clamp(-(int64_t)ilogb(peak), -1020, 1020) : 0;
}

static wgrid_status copy_image(pipeline *work, int is_reading, int exponent) {
  const wg_gridder *gridder = work->gridder;
  const wg_plane_kernels *kernels = &gridder->kernels->planes;
  wg_image_job job = {&gridder->planes, gridder->images[!is_reading],
                      is_reading ? work->call->image_in : work->call->image_out,
                      ldexp(1, (int)wg_clamp(exponent, -1074, 1023)), gridder->peaks};
  wg_run_expect(work->run, work->shares[WG_IMAGE]);
  return lap(work, WG_IMAGE,
             wg_parallel_apart(work->run, wg_patch_count(&gridder->planes),
                               is_reading ? kernels->read_image : kernels->write_image, &job));
}

static wgrid_status read_image(pipeline *work) {
  WG_TRY(copy_image(work, 1, work->image_exponent));
  double peak = take_peak(work->gridder);
  if (is_moderate(work->gridder, peak, 40))
    return WGRID_OK;
  WG_TRY(wg_sky_peak(work->gridder->points.sky, work->run, work->call->image_name,
                     work->call->image_in, &peak));
  work->is_checked |= peak == 0; /* every value will be 0, whatever the weights */
  work->image_exponent = exponent_to_unity(peak);
  if (peak > 0)
    WG_TRY(copy_image(work, 1, work->image_exponent));
  take_peak(work->gridder);
  return WGRID_OK;
}

static double batch_share(const pipeline *work, wg_stage stage) {
  return work->shares[stage] / (double)work->gridder->sweep_count;
}

static wgrid_status pass_channels(pipeline *work, const wg_sweep *sweep) {
  const wg_gridder *gridder = work->gridder;
  const wg_call *call = work->call;
  const wg_channel_kernels *kernels = &gridder->kernels->channels;
  const wg_batch batch = sweep->index.batch;
  wg_channel_job job = {&gridder->points,
                        batch,
                        gridder->values,
                        call->vis_in ? call->vis_in : call->vis_out,
                        ldexp(1, call->vis_out ? -work->image_exponent : work->sample_exponent),
                        gridder->scratch,
                        gridder->peaks};
  wg_task *task = call->vis_in    ? kernels->adjoint
                  : call->vis_out ? kernels->forward
                                  : kernels->normal;
  wg_run_expect(work->run, batch_share(work, WG_CHANNELS));
  return lap(work, WG_CHANNELS,
             wg_parallel_apart(work->run, batch.end_block - batch.first_block, task, &job));
}

static wgrid_status check_samples(pipeline *work) {
  const wg_samples *samples = work->gridder->points.samples;
  double peak = take_peak(work->gridder);
  const int has_inputs = work->call->vis_in || wg_is_present(&samples->wgt);
  if (work->is_checked || !has_inputs || is_moderate(work->gridder, peak, 60))
    return WGRID_OK;
  WG_TRY(lap(work, WG_CHANNELS, wg_samples_peak(samples, work->run, work->call->vis_in, &peak)));
  work->is_checked = 1;
  work->must_restart = peak > 0 && !is_moderate(work->gridder, peak, work->call->vis_in ? 40 : 5);
  work->sample_exponent = work->must_restart ? exponent_to_unity(peak) : 0;
  return WGRID_OK;
}

static wgrid_status take_step(pipeline *work, const wg_sweep *sweep, const wg_step *step,
                              int to_image) {
  const wg_gridder *gridder = work->gridder;
  const wg_tuned *kernels = gridder->kernels;
  wg_spread_job points = {
      &gridder->spreader,  sweep,           step, 0, gridder->values, gridder->spills,
      gridder->is_written, gridder->scratch};
  wg_plane_job planes = {&gridder->planes,
                         &sweep->tiles,
                         gridder->images[to_image],
                         work->has_image,
                         step->finished[0],
                         step->finished[1],
                         gridder->scratch,
                         0,
                         0};
  const double point_share =
      batch_share(work, WG_SPREAD) * (double)step->points / (double)sweep->visited_points;
  const double plane_share = batch_share(work, WG_PLANES) *
                             (double)(step->finished[1] - step->finished[0]) /
                             (double)(sweep->tiles.end_plane - sweep->tiles.first_plane);
  if (to_image)
    WG_TRY(lap(work, WG_SPREAD, wg_spread_step(work->run, &kernels->spread, &points, point_share)));
  WG_TRY(lap(work, WG_PLANES,
             wg_transform_planes(work->run, &kernels->planes, &planes, to_image, plane_share)));
  if (!to_image)
    return lap(work, WG_SPREAD,
               wg_interpolate_step(work->run, &kernels->spread, &points, point_share));
  work->has_image = planes.adds;
  return WGRID_OK;
}

static wgrid_status pass_batch(pipeline *work, const wg_sweep *sweep) {
  for (int64_t k = sweep->step_count - 1; work->call->image_in && k >= 0; k--)
    WG_TRY(take_step(work, sweep, &sweep->steps[k], 0));
  WG_TRY(pass_channels(work, sweep));
  if (!work->call->image_out)
    return WGRID_OK;
  WG_TRY(check_samples(work));
  for (int64_t k = 0; !work->must_restart && k < sweep->step_count; k++)
    WG_TRY(take_step(work, sweep, &sweep->steps[k], 1));
  return WGRID_OK;
}

static void share_progress(pipeline *work) {
  const double *seconds = work->gridder->choice.seconds;
  const int directions = !work->call->vis_in && !work->call->vis_out ? 2 : 1;
  double total = 0;
  for (int stage = 0; stage < WG_STAGES; stage++)
    total += seconds[stage] * (stage == WG_CHANNELS ? 1 : directions);
  for (int stage = 0; stage < WG_STAGES; stage++)
    work->shares[stage] = seconds[stage] / total;
}

wgrid_status wg_gridder_apply(const wg_gridder *gridder, wg_run *run, const wg_call *call) {
  pipeline work = {.gridder = gridder, .run = run, .call = call, .lap_started = wg_seconds()};
  share_progress(&work);
  take_peak(gridder);
  WG_TRY(wg_touch_result(run, call->vis_out ? call->vis_out : call->image_out, WG_HUGE_PAGE));
  for (int64_t k = 0; k < gridder->sweep_count;) {
    if (k == 0 && call->image_in)
      WG_TRY(read_image(&work));
    WG_TRY(pass_batch(&work, &gridder->sweeps[k]));
    k = work.must_restart ? 0 : k + 1;
    work.has_image &= !work.must_restart;
    work.must_restart = 0;
  }
  if (!call->image_out)
    return WGRID_OK;
  return copy_image(&work, 0, -work.image_exponent - (call->vis_in ? 1 : 2) * work.sample_exponent);
}
