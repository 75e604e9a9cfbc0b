/* A problem as the library sees it: its arrays in their formats, and its plan. */
#ifndef SUBJECT_H
#define SUBJECT_H

#include "reference.h"

typedef struct subject {
  const problem *source;
  wgrid_field field;
  wgrid_options options;
  stored uvw, freq, wgt, mask;
  stored input[DIRECTIONS], output[DIRECTIONS];
  wgrid_plan *plan;
} subject;

extern const char *const direction_names[DIRECTIONS];

/* Has no plan yet. */
subject subject_of(const problem *p);

/* These take no scratch memory, so any thread may call them. subject_plan replaces the plan. */
wgrid_status subject_plan(subject *s);
wgrid_status subject_apply(const subject *s, direction way);
void subject_destroy(subject *s);

/* The one-shot call: forward or adjoint. */
wgrid_status subject_apply_once(const subject *s, direction way);

/* Applies the plan in each direction, and hashes the results. */
wgrid_status subject_apply_all(const subject *s, uint64_t *fingerprint);

/* Of the last call in that direction. */
matrix subject_result(const subject *s, direction way);

uint64_t subject_input_fingerprint(const subject *s);

/* An entry of the plan's description: its first number or NaN; its text or "". */
double subject_number(const subject *s, const char *name);
const char *subject_text(const subject *s, const char *name);

/* The problem and the plan, as TAP comments. */
void subject_print(const subject *s);

#endif
