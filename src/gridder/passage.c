#include "gridder/passage.h"

#include <math.h>

#include "support/numeric.h"
#include "support/pages.h"

wgrid_status wg_begin_passage(wg_passage *passage, const wg_gridder *gridder, const wg_call *call,
                              int directions, const wgrid_array *result) {
  *passage = (wg_passage){.gridder = gridder,
                          .call = *call,
                          .directions = directions,
                          .lap_started = wg_seconds(),
                          .scaling.machine = gridder->loops->machine};
  const double *seconds = gridder->choice.seconds;
  double total = 0;
  for (int stage = 0; stage < WG_STAGES; stage++)
    total += seconds[stage] * (stage == WG_CHANNELS ? 1 : directions);
  for (int stage = 0; stage < WG_STAGES; stage++)
    passage->fractions[stage] = call->fraction * seconds[stage] / total;
  wg_run_allot(call->run, total);
  wg_take_peak(call->work);
  return wg_touch_result(call->run, result, WG_HUGE_PAGE);
}

const wg_sweep *wg_next_sweep(wg_passage *passage) {
  if (passage->must_restart)
    passage->next_batch = passage->has_image = passage->must_restart = 0;
  const wg_gridder *gridder = passage->gridder;
  return passage->next_batch < gridder->sweep_count ? &gridder->sweeps[passage->next_batch++]
                                                    : NULL;
}

static void *buffer(const wg_passage *passage, wg_buffer which) {
  return passage->call.work->memory + passage->gridder->offsets[which];
}

static wgrid_status lap(wg_passage *passage, wg_stage stage, wgrid_status status) {
  const double now = wg_seconds();
  passage->call.seconds[stage] += now - passage->lap_started;
  passage->lap_started = now;
  return status;
}

static double batch_fraction(const wg_passage *passage, wg_stage stage) {
  return passage->fractions[stage] / (double)passage->gridder->sweep_count;
}

/* ---- 1: channels ---- */

static wgrid_status pass_channels(wg_passage *passage, const wg_sweep *sweep, const wg_vis *vis,
                                  wg_task *task, int exponent) {
  const wg_call *call = &passage->call;
  wg_channel_job job = {.points = &passage->gridder->points,
                        .batch = sweep->index.batch,
                        .values = buffer(passage, WG_VALUES_BUFFER),
                        .vis = vis,
                        .scale = ldexp(1, exponent),
                        .scratch = call->work->scratch,
                        .peaks = call->work->peaks};
  wg_run_expect(call->run, batch_fraction(passage, WG_CHANNELS));
  return lap(passage, WG_CHANNELS,
             wg_parallel_apart(call->run, job.batch.end_block - job.batch.first_block, task, &job));
}

static wgrid_status make_values(wg_passage *passage, const wg_sweep *sweep, const wg_vis *vis,
                                wg_task *task) {
  WG_TRY(pass_channels(passage, sweep, vis, task, passage->scaling.sample_exponent));
  return lap(passage, WG_CHANNELS,
             wg_scale_samples(&passage->scaling, passage->call.run,
                              passage->gridder->points.samples, vis,
                              wg_take_peak(passage->call.work), &passage->must_restart));
}

wgrid_status wg_channels_to_points(wg_passage *passage, const wg_sweep *sweep, const wg_vis *vis) {
  return make_values(passage, sweep, vis, passage->gridder->loops->channels.adjoint);
}

wgrid_status wg_points_through_channels(wg_passage *passage, const wg_sweep *sweep,
                                        const wg_vis *vis) {
  return make_values(passage, sweep, vis, passage->gridder->loops->channels.normal);
}

wgrid_status wg_points_to_channels(wg_passage *passage, const wg_sweep *sweep, const wg_vis *vis) {
  return pass_channels(passage, sweep, vis, passage->gridder->loops->channels.forward,
                       -passage->scaling.image_exponent);
}

/* ---- 2: spreading ---- */

static wg_spread_job spread_job(const wg_passage *passage, const wg_sweep *sweep,
                                const wg_step *step) {
  return (wg_spread_job){.spreader = &passage->gridder->spreader,
                         .sweep = sweep,
                         .step = step,
                         .values = buffer(passage, WG_VALUES_BUFFER),
                         .pool = buffer(passage, WG_POOL_BUFFER),
                         .spills = buffer(passage, WG_SPILLS_BUFFER),
                         .is_written = buffer(passage, WG_IS_WRITTEN_BUFFER),
                         .scratch = passage->call.work->scratch};
}

static double step_fraction(const wg_passage *passage, const wg_sweep *sweep, const wg_step *step) {
  return batch_fraction(passage, WG_SPREAD) * (double)step->points / (double)sweep->visited_points;
}

static wgrid_status pass_points(wg_passage *passage, const wg_sweep *sweep, const wg_step *step,
                                int to_image) {
  wg_spread_job job = spread_job(passage, sweep, step);
  return lap(passage, WG_SPREAD,
             (to_image ? wg_spread_step
                       : wg_interpolate_step)(passage->call.run, &passage->gridder->loops->spread,
                                              &job, step_fraction(passage, sweep, step)));
}

wgrid_status wg_points_to_planes(wg_passage *passage, const wg_sweep *sweep, const wg_step *step) {
  return pass_points(passage, sweep, step, 1);
}

wgrid_status wg_planes_to_points(wg_passage *passage, const wg_sweep *sweep, const wg_step *step) {
  return pass_points(passage, sweep, step, 0);
}

/* ---- 2 and 3: spreading and subgrids ---- */

static wgrid_status pass_columns(wg_passage *passage, const wg_sweep *sweep, const wg_step *step,
                                 int to_image) {
  const wg_gridder *gridder = passage->gridder;
  wg_subgrid_job job = {.spread = spread_job(passage, sweep, step),
                        .subgrids = gridder->subgrids,
                        .columns = &gridder->columns[sweep - gridder->sweeps]};
  return lap(passage, WG_SPREAD,
             (to_image ? wg_columns_to_slabs
                       : wg_slabs_to_columns)(passage->call.run, &gridder->loops->subgrids, &job,
                                              step_fraction(passage, sweep, step)));
}

wgrid_status wg_points_to_slabs(wg_passage *passage, const wg_sweep *sweep, const wg_step *step) {
  return pass_columns(passage, sweep, step, 1);
}

wgrid_status wg_slabs_to_points(wg_passage *passage, const wg_sweep *sweep, const wg_step *step) {
  return pass_columns(passage, sweep, step, 0);
}

/* ---- 4: planes ---- */

static wgrid_status pass_planes(wg_passage *passage, const wg_sweep *sweep, const wg_step *step,
                                int to_image) {
  wg_plane_job job = {.planes = &passage->gridder->planes,
                      .tiles = &sweep->tiles,
                      .pool = buffer(passage, WG_POOL_BUFFER),
                      .halfway = buffer(passage, WG_HALFWAY_BUFFER),
                      .image = buffer(passage, to_image ? WG_SECOND_IMAGE_BUFFER : WG_IMAGE_BUFFER),
                      .adds = passage->has_image,
                      .first_plane = step->finished[0],
                      .end_plane = step->finished[1],
                      .scratch = passage->call.work->scratch};
  const double fraction = batch_fraction(passage, WG_PLANES) *
                          (double)(step->finished[1] - step->finished[0]) /
                          (double)(sweep->tiles.end_plane - sweep->tiles.first_plane);
  WG_TRY(wg_transform_planes(passage->call.run, &passage->gridder->loops->planes, &job, to_image,
                             fraction));
  passage->has_image |= to_image && job.adds;
  return lap(passage, WG_PLANES, WGRID_OK);
}

wgrid_status wg_planes_to_image(wg_passage *passage, const wg_sweep *sweep, const wg_step *step) {
  return pass_planes(passage, sweep, step, 1);
}

wgrid_status wg_image_to_planes(wg_passage *passage, const wg_sweep *sweep, const wg_step *step) {
  return pass_planes(passage, sweep, step, 0);
}

/* ---- 5: the image ---- */

static wgrid_status copy_image(wg_passage *passage, const wg_pixels *image, wg_buffer working,
                               wg_task *task, int exponent) {
  const wg_planes *planes = &passage->gridder->planes;
  wg_image_job job = {planes, buffer(passage, working), image,
                      ldexp(1, (int)wg_clamp(exponent, -1074, 1023)), passage->call.work->peaks};
  wg_run_expect(passage->call.run, passage->fractions[WG_IMAGE]);
  return lap(passage, WG_IMAGE,
             wg_parallel_apart(passage->call.run, wg_patch_count(planes), task, &job));
}

wgrid_status wg_read_and_correct(wg_passage *passage, const wg_pixels *image) {
  wg_task *read = passage->gridder->loops->planes.read_image;
  wg_scaling *scaling = &passage->scaling;
  int must_repeat;
  WG_TRY(copy_image(passage, image, WG_IMAGE_BUFFER, read, scaling->image_exponent));
  WG_TRY(wg_scale_image(scaling, passage->call.run, passage->gridder->points.sky, image,
                        wg_take_peak(passage->call.work), &must_repeat));
  if (must_repeat)
    WG_TRY(copy_image(passage, image, WG_IMAGE_BUFFER, read, scaling->image_exponent));
  wg_take_peak(passage->call.work);
  return WGRID_OK;
}

wgrid_status wg_correct_and_write(wg_passage *passage, const wg_pixels *image) {
  const wg_scaling *scaling = &passage->scaling;
  return copy_image(passage, image, WG_SECOND_IMAGE_BUFFER,
                    passage->gridder->loops->planes.write_image,
                    -scaling->image_exponent - passage->directions * scaling->sample_exponent);
}
