#include "clean/major.h"

#include <math.h>

#include "support/array.h"

double wg_predictor_bytes(const wg_imaging_job *job, int64_t slice) {
  const wg_selection *selection = &job->selections[slice];
  const double columns = (double)(selection->end_column - selection->first_column);
  return (double)job->samples->rows * columns * (double)wg_type_size(wg_job_real_type(job));
}

static wgrid_status select_beam_channels(const wg_imager *imager, wgrid_array *factors) {
  const int64_t channels = imager->job->samples->channels;
  wgrid_array all = *factors;
  if (!wg_is_present(&all) || imager->job->bands == 1)
    return WGRID_OK;
  WG_TRY(wg_check_kind("beam_channels", factors, WG_COMPLEX_INPUT));
  const int64_t beams = all.shape[0] == 1 && all.shape[1] == channels ? 1 : all.shape[1];
  WG_TRY(wg_view_matrix("beam_channels", factors, WG_COMPLEX_INPUT, channels, beams,
                        "channels x beams", &all));
  *factors = wg_submatrix(&all, imager->selection.first_column, 0, imager->freq.shape[0], beams);
  return WGRID_OK;
}

static wgrid_status beamed_options(const wg_imager *imager, wgrid_options *options) {
  const wgrid_options *given = &imager->job->options;
  *options = imager->options;
  options->dish = given->dish;
  options->pointing[0] = given->pointing[0];
  options->pointing[1] = given->pointing[1];
  options->beams = given->beams;
  options->beam_rows = given->beam_rows;
  options->beam_channels = given->beam_channels;
  return select_beam_channels(imager, &options->beam_channels);
}

/* That is the adjoint of ones, on baselines of no length. */
wgrid_status wg_sum_beams(wg_predictor *predictor, const wgrid_array *sum) {
  static const double zero = 0;
  wg_imager *imager = &predictor->imager;
  const wgrid_array ones = wg_unit_visibilities(imager);
  const wgrid_array uvw = {(void *)&zero, WGRID_FLOAT64, {ones.shape[0], 3}, {0, 0}};
  wgrid_options options;
  WG_TRY(beamed_options(imager, &options));
  wg_relay_expect(&imager->job->relay, 0);
  return wgrid_vis2dirty(&uvw, &imager->freq, &ones, &imager->job->field, &options, sum);
}

static void take_roots(void *context, const wg_sliver *sliver, int thread) {
  (void)thread;
  const wg_imager *imager = context;
  double roots[WG_SLIVER];
  for (int64_t k = 0; k < sliver->count; k++)
    roots[k] = sqrt(sliver->wgt[k]);
  wg_write_sliver(sliver, roots, &imager->options.wgt);
}

wgrid_status wg_predictor_begin(wg_predictor *predictor) {
  wg_imager *imager = &predictor->imager;
  wg_imaging_job *job = imager->job;
  if (!wg_job_has_beams(job))
    imager->options.normal = job->options.normal;
  if (!wg_is_present(&imager->options.wgt))
    return WGRID_OK;
  if (!wg_is_present(&imager->selection.weights))
    WG_TRY(wg_imager_array(imager, wg_job_real_type(job), &imager->options.wgt));
  imager->options.mask = (wgrid_array){0};
  WG_TRY(wg_read_slivers(&imager->selection, &job->run, 0, take_roots, imager));
  wgrid_plan *old = imager->plan;
  imager->plan = NULL;
  const wgrid_status status =
      old ? wgrid_reweight(&imager->plan, old, &imager->options.wgt, NULL) : WGRID_OK;
  wgrid_plan_destroy(old);
  return status;
}

static double bytes_of(const wgrid_plan *plan) {
  wgrid_array value;
  return plan && wgrid_info(plan, "memory", &value) == WGRID_OK ? wg_get(&value, 0, 0) : 0;
}

static wgrid_status make_plans(wg_predictor *predictor) {
  wg_imager *imager = &predictor->imager;
  if (!imager->plan)
    WG_TRY(wg_plan_slice(imager, &imager->options, 0, &imager->plan));
  if (!predictor->beamed && wg_job_has_beams(imager->job)) {
    wgrid_options options;
    WG_TRY(beamed_options(imager, &options));
    WG_TRY(wg_plan_slice(imager, &options, 0, &predictor->beamed));
  }
  predictor->plan_bytes = bytes_of(imager->plan) + bytes_of(predictor->beamed);
  return WGRID_OK;
}

wgrid_status wg_image_model(wg_predictor *predictor, const wgrid_array *model, double fraction,
                            const wgrid_array *image) {
  wg_imager *imager = &predictor->imager;
  wg_relay *relay = &imager->job->relay;
  WG_TRY(make_plans(predictor));
  if (!predictor->beamed) {
    wg_relay_expect(relay, fraction);
    return wgrid_normal(imager->plan, model, image);
  }
  wgrid_array vis;
  WG_TRY(wg_imager_array(imager, wg_job_complex_type(imager->job), &vis));
  wg_relay_expect(relay, 0.7 * fraction);
  WG_TRY(wgrid_forward(predictor->beamed, model, &vis));
  wg_relay_expect(relay, 0.3 * fraction);
  WG_TRY(wgrid_adjoint(imager->plan, &vis, image));
  wg_release(&imager->arena, vis.data);
  return WGRID_OK;
}

void wg_predictor_drop_plans(wg_predictor *predictor) {
  wgrid_plan_destroy(predictor->imager.plan);
  wgrid_plan_destroy(predictor->beamed);
  predictor->imager.plan = predictor->beamed = NULL;
}

void wg_predictor_free(wg_predictor *predictor) {
  wg_predictor_drop_plans(predictor);
  wg_imager_free(&predictor->imager);
}
