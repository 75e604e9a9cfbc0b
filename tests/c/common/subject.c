#include "subject.h"

#include "support/run.h"

#include <stdio.h>

const char *const direction_names[DIRECTIONS] = {"forward", "adjoint", "normal"};

static matrix weights_as_given(const problem *p) {
  if (p->weighting != ROW_WEIGHTS)
    return p->wgt;
  const matrix per_row = matrix_new(p->rows, 1, 1);
  for (int64_t r = 0; r < p->rows; r++)
    per_row.at[r] = p->wgt.at[r * p->channels];
  return per_row;
}

subject subject_of(const problem *p) {
  const formats held = problem_formats(p);
  subject s = {.source = p, .field = p->field, .options = p->options};
  s.uvw = store(p->uvw, held.uvw);
  s.freq = store(p->freq, held.freq);
  if (p->weighting != NO_WEIGHTS)
    s.wgt = store(weights_as_given(p), held.wgt);
  if (p->is_masked)
    s.mask = store(p->mask, held.mask);
  s.options.wgt = s.wgt.view;
  s.options.mask = s.mask.view;
  s.input[FORWARD] = s.input[NORMAL] = store(p->image, held.image);
  s.input[ADJOINT] = store(p->vis, held.vis);
  s.output[FORWARD] = stored_new(p->rows, p->channels, held.vis_result);
  s.output[ADJOINT] = stored_new(p->image.rows, p->image.columns, held.image_result);
  s.output[NORMAL] = stored_new(p->image.rows, p->image.columns, held.image_result);
  return s;
}

wgrid_status subject_plan(subject *s) {
  const wg_tuning *t = &s->source->tuning;
  subject_destroy(s);
  wg_keep_all_threads(1);
  if (t->compress || t->dots || t->fftw || t->support || t->w_support || t->grid ||
      t->live_planes || t->batches || t->subgrids || t->refine || t->block || t->slab_planes)
    return wg_plan_create_tuned(&s->plan, &s->uvw.elements, &s->freq.view, &s->field, &s->options,
                                t);
  return wgrid_plan_create(&s->plan, &s->uvw.elements, &s->freq.view, &s->field, &s->options);
}

wgrid_status subject_apply(const subject *s, direction way) {
  static wgrid_status (*const calls[DIRECTIONS])(
      wgrid_plan *, const wgrid_array *, const wgrid_array *) = {wgrid_forward, wgrid_adjoint,
                                                                 wgrid_normal};
  stored_clear(&s->output[way]);
  return calls[way](s->plan, &s->input[way].view, &s->output[way].view);
}

wgrid_status subject_apply_once(const subject *s, direction way) {
  stored_clear(&s->output[way]);
  return (way == FORWARD ? wgrid_dirty2vis : wgrid_vis2dirty)(&s->uvw.elements, &s->freq.view,
                                                              &s->input[way].view, &s->field,
                                                              &s->options, &s->output[way].view);
}

void subject_destroy(subject *s) {
  wgrid_plan_destroy(s->plan);
  s->plan = NULL;
}

wgrid_status subject_apply_all(const subject *s, uint64_t *fingerprint) {
  *fingerprint = 0;
  for (direction way = FORWARD; way < DIRECTIONS; way++) {
    const wgrid_status status = subject_apply(s, way);
    if (status != WGRID_OK)
      return status;
    *fingerprint = 3 * *fingerprint + stored_fingerprint(&s->output[way]);
  }
  return WGRID_OK;
}

matrix subject_result(const subject *s, direction way) {
  return stored_read(&s->output[way], way == FORWARD ? 2 : 1);
}

uint64_t subject_input_fingerprint(const subject *s) {
  const stored *inputs[] = {&s->uvw,  &s->freq,           &s->wgt,
                            &s->mask, &s->input[FORWARD], &s->input[ADJOINT]};
  uint64_t fingerprint = 0;
  for (int k = 0; k < LENGTH(inputs); k++)
    fingerprint = 3 * fingerprint + stored_fingerprint(inputs[k]);
  return fingerprint;
}

double subject_number(const subject *s, const char *name) {
  wgrid_array value;
  const int is_known = wgrid_info(s->plan, name, &value) == WGRID_OK;
  return is_known && value.type == WGRID_FLOAT64 ? *(const double *)value.data : (double)NAN;
}

const char *subject_text(const subject *s, const char *name) {
  wgrid_array value;
  const int is_known = wgrid_info(s->plan, name, &value) == WGRID_OK;
  return is_known && value.type == WGRID_STRING ? value.data : "";
}

void subject_print(const subject *s) {
  static const char *const names[] = {"grid",   "support", "sigma",  "w_support", "w_sigma",
                                      "planes", "samples", "points", "memory",    "nthreads"};
  problem_print(s->source);
  if (!s->plan)
    return;
  printf("#   plan: %s", subject_text(s, "isa"));
  for (int k = 0; k < LENGTH(names); k++)
    printf(", %s %g", names[k], subject_number(s, names[k]));
  printf("\n");
}
