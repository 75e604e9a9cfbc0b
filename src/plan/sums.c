/* Gridding takes a real image. So a term whose image is complex goes through it twice, as
 * G(a + i b) = G(a) + i G(b), and a pass is one such part of one term. */
#include "plan/sums.h"

#include <stdlib.h>

#include "plan/fitting.h"

typedef struct term_range {
  const wg_term *first, *end;
} term_range;

/* Passes that have one array of visibilities. */
typedef struct pass_series {
  const wg_slice_call *work;
  term_range terms;
  wg_vis vis;         /* the array, and its place */
  double per_cost;    /* the fraction of the run's progress for a unit of cost */
  int exponent;       /* those visibilities are held times 2 to this */
  int is_later_round; /* the result has been started */
} pass_series;

static const wg_terms *terms_of(const wg_slice_call *work) {
  return &work->plan->skeleton->terms;
}

static const wg_suboperator *sub_of(const wg_slice_call *work, const wg_term *term) {
  return &work->plan->skeleton->subs[term->domain];
}

static term_range all_terms(const wg_slice_call *work) {
  const wg_terms *terms = terms_of(work);
  return (term_range){terms->list, terms->list + terms->count};
}

static int parts_in(const wg_slice_call *work, const wg_operand *images, const wg_term *term) {
  return wg_parts_of(term, wg_is_complex(wg_operand_at(images, work->slice, term->layer).type));
}

/* `directions` is 2 for the normal operator. */
static double fraction_per_cost(const wg_slice_call *work, const wg_operand *images,
                                int directions) {
  const term_range terms = all_terms(work);
  double cost = 0;
  for (const wg_term *term = terms.first; term < terms.end; term++)
    cost += directions * parts_in(work, images, term) * sub_of(work, term)->cost;
  return cost > 0 ? work->call.fraction / cost : 0;
}

static wg_pixels whole_layer(const wg_slice_call *work, const wg_operand *images, int64_t layer) {
  return (wg_pixels){.array = wg_operand_at(images, work->slice, layer),
                     .name = images->name,
                     .layer = images->shape[2] > 1 ? layer + 1 : 0,
                     .slice = images->slices > 1 ? work->slice + 1 : 0};
}

wg_pixels wg_pixels_of_term(const wg_slice_call *work, const wg_operand *images,
                            const wg_term *term, int part, wg_box box) {
  wg_pixels pixels = whole_layer(work, images, term->layer);
  pixels.array =
      wg_submatrix(&pixels.array, box.corner[0], box.corner[1], box.npix[0], box.npix[1]);
  pixels.beam = wg_submatrix(&term->beam, box.corner[0], box.corner[1], box.npix[0], box.npix[1]);
  pixels.corner[0] = box.corner[0];
  pixels.corner[1] = box.corner[1];
  pixels.part = part;
  pixels.exponent = term->exponent;
  pixels.profile = term->profile;
  pixels.trace_profile = wg_tuned_for(work->plan->isa, WGRID_DOUBLE)->trace_profile;
  pixels.whole_sky = &work->plan->sky;
  return pixels;
}

wgrid_status wg_check_layer(const wg_slice_call *work, int64_t layer, double *peak) {
  wg_pixels pixels = whole_layer(work, work->input, layer);
  *peak = 0;
  for (; pixels.part <= wg_is_complex(pixels.array.type); pixels.part++) {
    double found;
    WG_TRY(wg_pixels_peak(&pixels, &work->plan->sky, work->call.run, &found));
    *peak = wg_fmax(found, *peak);
  }
  return WGRID_OK;
}

/* The methods check only what they read. */
static wgrid_status check_unread_pixels(const wg_slice_call *work) {
  double peak;
  for (int64_t layer = 0; layer < terms_of(work)->factors.layers; layer++)
    if (!terms_of(work)->is_layer_started[layer])
      WG_TRY(wg_check_layer(work, layer, &peak));
  return WGRID_OK;
}

static wgrid_status clear_unstarted_layers(const wg_slice_call *work) {
  for (int64_t layer = 0; layer < terms_of(work)->factors.layers; layer++) {
    const wgrid_array image = wg_operand_at(work->result, work->slice, layer);
    if (!terms_of(work)->is_layer_started[layer])
      WG_TRY(wg_clear_array(work->call.run, &image));
  }
  return WGRID_OK;
}

static wg_pixels pixels_of_pass(const pass_series *series, const wg_term *term, int part,
                                int is_result) {
  const wg_slice_call *work = series->work;
  wg_pixels pixels = wg_pixels_of_term(work, is_result ? work->result : work->input, term, part,
                                       terms_of(work)->domains[term->domain].box);
  pixels.exponent += is_result ? -series->exponent : series->exponent;
  pixels.adds = !term->starts_layer || part > 0 || series->is_later_round;
  return pixels;
}

static wg_vis vis_of_pass(const pass_series *series, const wg_term *term, int part) {
  wg_vis vis = series->vis;
  vis.samples = &series->work->plan->domain_samples[term->domain];
  vis.adds = !term->starts_samples || part > 0;
  vis.part = part;
  vis.channel_factors = term->channel_factors;
  vis.row_factors = term->row_factors;
  vis.row_exponent = term->row_exponent;
  return vis;
}

/* A convolution may have more threads than the workspace has room for. */
static wgrid_status run_pass(const pass_series *series, wg_operation operation, const wg_term *term,
                             int part, const wg_vis *vis) {
  const wg_suboperator *sub = sub_of(series->work, term);
  const wg_pixels image = pixels_of_pass(series, term, part, operation == WG_ADJOINT);
  wg_call call = series->work->call;
  call.fraction = series->per_cost * sub->cost * (operation == WG_NORMAL ? 2 : 1);
  const int nthreads = call.run->nthreads;
  if (sub->gridder)
    call.run->nthreads = (int)wg_min(nthreads, call.work->nthreads);
  wgrid_status status;
  if (operation == WG_FORWARD) {
    status = sub->method->forward(sub, &call, &image, vis);
  } else if (operation == WG_ADJOINT) {
    status = sub->method->adjoint(sub, &call, vis, &image);
  } else {
    const wg_pixels result = pixels_of_pass(series, term, part, 1);
    status = sub->method->normal(sub, &call, &image, vis, &result);
  }
  call.run->nthreads = nthreads;
  return status;
}

/* Visibilities that are only handed on get both their weights on the way back. */
static wgrid_status add_up_vis(const pass_series *series) {
  for (const wg_term *term = series->terms.first; term < series->terms.end; term++)
    for (int part = 0; part < parts_in(series->work, series->work->input, term); part++) {
      wg_vis vis = vis_of_pass(series, term, part);
      wg_samples samples = *vis.samples;
      if (vis.squares_weights)
        samples.wgt = (wgrid_array){0};
      vis.samples = &samples;
      WG_TRY(run_pass(series, WG_FORWARD, term, part, &vis));
    }
  return WGRID_OK;
}

static wgrid_status add_up_images(const pass_series *series) {
  for (const wg_term *term = series->terms.first; term < series->terms.end; term++)
    for (int part = 0; part < parts_in(series->work, series->work->result, term); part++) {
      const wg_vis vis = vis_of_pass(series, term, part);
      WG_TRY(run_pass(series, WG_ADJOINT, term, part, &vis));
    }
  return WGRID_OK;
}

static pass_series whole_series(const wg_slice_call *work, const wg_operand *images,
                                const wg_operand *vis) {
  return (pass_series){.work = work,
                       .terms = all_terms(work),
                       .vis = {.array = wg_operand_at(vis, work->slice, 0),
                               .slice = vis->slices > 1 ? work->slice + 1 : 0},
                       .per_cost = fraction_per_cost(work, images, 1)};
}

wgrid_status wg_sum_forward(const wg_slice_call *work) {
  const pass_series series = whole_series(work, work->input, work->result);
  WG_TRY(check_unread_pixels(work));
  if (!terms_of(work)->starts_all_samples)
    WG_TRY(wg_clear_array(work->call.run, &series.vis.array));
  return add_up_vis(&series);
}

wgrid_status wg_sum_adjoint(const wg_slice_call *work) {
  const pass_series series = whole_series(work, work->result, work->input);
  WG_TRY(clear_unstarted_layers(work));
  return add_up_images(&series);
}

/* ---- The normal operator ---- */

/* Brings visibilities that are held in single precision to about 1. */
static wgrid_status choose_exponent(pass_series *series) {
  double peak = 0;
  int64_t largest = INT64_MIN;
  for (const wg_term *term = series->terms.first; term < series->terms.end; term++) {
    if (term == series->terms.first || term->layer != term[-1].layer)
      WG_TRY(wg_check_layer(series->work, term->layer, &peak));
    if (peak > 0)
      largest = wg_max(largest, ilogb(peak) + ilogb(term->beam_peak) + term->exponent);
  }
  series->exponent =
      largest == INT64_MIN || llabs(largest) < 20 ? 0 : (int)-wg_clamp(largest, -1020, 1020);
  return WGRID_OK;
}

/* Terms that share samples meet in their visibilities, as many rows at a time as may be held. */
static wgrid_status pass_through_vis(pass_series *series, const wg_cluster *cluster, void *memory) {
  const wgrid_plan *plan = series->work->plan;
  const wgrid_type type =
      wg_held_sample_bytes(&plan->options) == 8 ? WGRID_COMPLEX64 : WGRID_COMPLEX128;
  const int is_row_major = wg_is_present(&plan->samples.wgt) && wg_fast_axis(&plan->samples.wgt);
  const int64_t most_rows = wg_max(plan->skeleton->samples_at_once / cluster->shape[1], 1);
  const int64_t rounds = wg_ceil_div(cluster->shape[0], most_rows),
                step = wg_ceil_div(cluster->shape[0], rounds);
  if (type == WGRID_COMPLEX64)
    WG_TRY(choose_exponent(series));
  series->per_cost /= (double)rounds;
  for (int64_t first = 0; first < cluster->shape[0]; first += step) {
    const int64_t rows = wg_min(step, cluster->shape[0] - first);
    series->vis = (wg_vis){.array = (is_row_major ? wgrid_row_major : wgrid_column_major)(
                               memory, type, rows, cluster->shape[1]),
                           .corner = {cluster->corner[0] + first, cluster->corner[1]},
                           .squares_weights = 1};
    series->is_later_round = first > 0;
    if (!cluster->has_one_domain)
      WG_TRY(wg_clear_array(series->work->call.run, &series->vis.array));
    WG_TRY(add_up_vis(series));
    WG_TRY(add_up_images(series));
  }
  return WGRID_OK;
}

static wgrid_status sum_clusters(const wg_slice_call *work, wg_arena *arena) {
  const wg_terms *terms = terms_of(work);
  const double per_cost = fraction_per_cost(work, work->result, 2);
  char *memory = NULL;
  for (const wg_cluster *cluster = terms->clusters;
       cluster < terms->clusters + terms->cluster_count; cluster++) {
    const wg_term *first = terms->list + cluster->first_term;
    pass_series series = {
        .work = work, .terms = {first, terms->list + cluster->end_term}, .per_cost = per_cost};
    if (series.terms.end == first + 1 && parts_in(work, work->result, first) == 1 &&
        sub_of(work, first)->method->normal) {
      const wg_vis vis = vis_of_pass(&series, first, 0);
      WG_TRY(run_pass(&series, WG_NORMAL, first, 0, &vis));
      continue;
    }
    if (!memory)
      WG_NEW(arena, memory,
             work->plan->skeleton->samples_at_once *
                 (int64_t)wg_held_sample_bytes(&work->plan->options));
    WG_TRY(pass_through_vis(&series, cluster, memory));
  }
  return WGRID_OK;
}

wgrid_status wg_sum_normal(const wg_slice_call *work) {
  WG_TRY(check_unread_pixels(work));
  WG_TRY(clear_unstarted_layers(work));
  wg_arena arena = {0};
  const wgrid_status status = sum_clusters(work, &arena);
  wg_arena_free(&arena);
  return status;
}
