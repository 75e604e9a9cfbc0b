#include "plan/convolving.h"

#include "plan/fitting.h"

static int64_t count_components(const wgrid_plan *plan) {
  const wg_terms *terms = &plan->skeleton->terms;
  int64_t count = 0;
  for (int64_t k = 0; k < terms->count; k++)
    count += wg_parts_of(&terms->list[k], plan->options.complex_image);
  return count;
}

/* A term's factors for all the caller's channels; absent if they are ones. */
static wgrid_status spread_channel_factors(const wgrid_plan *plan, wg_arena *arena,
                                           const wg_term *term, wgrid_array *column) {
  const wg_samples *own = &plan->domain_samples[term->domain];
  if (!term->channel_factors && own->channels == plan->samples.channels)
    return WGRID_OK;
  double *factors;
  WG_NEW(arena, factors, 2 * plan->samples.channels);
  for (int64_t c = 0; c < own->channels; c++)
    wg_channel_factor(&(wg_vis){.channel_factors = term->channel_factors}, c,
                      factors + 2 * own->column[c]);
  *column = wgrid_column_major(factors, WGRID_COMPLEX128, plan->samples.channels, 1);
  return WGRID_OK;
}

static wgrid_status pose(const wgrid_plan *plan, wg_arena *arena, wg_normal_problem *problem) {
  const wg_terms *terms = &plan->skeleton->terms;
  wg_component *components;
  int64_t count = 0;
  WG_NEW(arena, components, count_components(plan));
  for (const wg_term *term = terms->list; term < terms->list + terms->count; term++) {
    wg_component component = {.rows = term->beam_rows};
    WG_TRY(spread_channel_factors(plan, arena, term, &component.channels));
    for (; component.part < wg_parts_of(term, plan->options.complex_image); component.part++)
      components[count++] = component;
  }
  *problem = (wg_normal_problem){.options = &plan->options,
                                 .samples = &plan->samples,
                                 .sky = &plan->sky,
                                 .isa = plan->isa,
                                 .uses_fftw = plan->options.fft == WGRID_FFT_FFTW ||
                                              plan->isa == WG_PORTABLE,
                                 .component_count = count,
                                 .components = components,
                                 .bytes_held = wg_plan_bytes(plan)};
  return WGRID_OK;
}

static int convolves(const wgrid_plan *plan) {
  return plan->options.normal == WGRID_NORMAL_CONVOLUTION && plan->samples.active &&
         wg_plan_gridder(plan);
}

wgrid_status wg_convolution_room(const wgrid_plan *plan, wg_run *run, double *bytes) {
  *bytes = 0;
  if (!convolves(plan))
    return WGRID_OK;
  wg_arena arena = {0};
  wg_normal_problem problem;
  wgrid_status status = pose(plan, &arena, &problem);
  if (status == WGRID_OK)
    status = wg_normal_room(run, &problem, bytes);
  wg_arena_free(&arena);
  return status;
}

wgrid_status wg_prepare_convolution(wgrid_plan *plan, wg_run *run) {
  plan->figures.convolution = (wg_normal_figures){0};
  if (!convolves(plan))
    return WGRID_OK;
  wg_arena arena = {0};
  wg_normal_problem problem;
  wgrid_status status = pose(plan, &arena, &problem);
  wg_run_allot(run, 1e-7 * (double)(plan->samples.active + plan->sky.visible));
  if (status == WGRID_OK)
    status = wg_normal_create(&plan->convolution, run, 1 - run->done, &problem);
  wg_arena_free(&arena);
  if (status == WGRID_OK)
    plan->figures.convolution = wg_normal_describe(plan->convolution);
  return status;
}

static wgrid_status convolve(const wg_slice_call *work, wg_arena *arena) {
  const wgrid_plan *plan = work->plan;
  const wg_terms *terms = &plan->skeleton->terms;
  wg_pixels *images, *results;
  uint8_t *is_written;
  int64_t count = 0;
  WG_NEW(arena, images, count_components(plan));
  WG_NEW(arena, results, count_components(plan));
  WG_NEW(arena, is_written, terms->factors.layers);
  for (const wg_term *term = terms->list; plan->convolution && term < terms->list + terms->count;
       term++)
    for (int part = 0; part < wg_parts_of(term, plan->options.complex_image); part++, count++) {
      images[count] = wg_pixels_of_term(work, work->input, term, part, wg_whole_box(&plan->sky));
      results[count] = wg_pixels_of_term(work, work->result, term, part, wg_whole_box(&plan->sky));
      /* The rows' factors went in as they were given. */
      images[count].exponent = results[count].exponent = term->exponent + term->row_exponent;
      results[count].adds = is_written[term->layer];
      is_written[term->layer] = 1;
    }
  for (int64_t layer = 0; layer < terms->factors.layers; layer++) {
    const wgrid_array result = wg_operand_at(work->result, work->slice, layer);
    double peak;
    if (is_written[layer])
      continue;
    WG_TRY(wg_check_layer(work, layer, &peak));
    WG_TRY(wg_clear_array(work->call.run, &result));
  }
  wg_run_allot(work->call.run, 2e-8 * (double)(count * plan->sky.visible));
  return count ? wg_normal_apply(plan->convolution, work->call.run, work->call.fraction, images,
                                 results)
               : WGRID_OK;
}

wgrid_status wg_convolve_slice(const wg_slice_call *work) {
  wg_arena arena = {0};
  const wgrid_status status = convolve(work, &arena);
  wg_arena_free(&arena);
  return status;
}
