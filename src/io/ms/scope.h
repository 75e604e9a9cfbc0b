/* The rows of a set that a call concerns: those of some fields and some windows. */
#ifndef WG_MS_SCOPE_H
#define WG_MS_SCOPE_H

#include "io/ms/set.h"

typedef struct wg_scope {
  wg_ms *ms;
  int autocorrelations;
  int64_t *field_rows;       /* how many rows each field has; 0 for one that is left out */
  int64_t *description_rows; /* likewise, in those fields */
  int32_t *windows;          /* the numbers of the chosen ones, in the order of their channels */
  int32_t window_count;
  int32_t *places; /* for each description, its window's place among those, or -1 */
} wg_scope;

/* Counts the rows of every field. */
wgrid_status wg_survey_fields(wg_scope *scope, wg_ms *ms, int autocorrelations);

/* Leaves out all the others. */
void wg_keep_field(const wg_scope *scope, int32_t number);

/* Once some of field_rows have been set to 0: chooses the windows that the option lists, or else
 * all that have rows, and loads their descriptions. Without any rows, all count as having some. */
wgrid_status wg_choose_windows(wg_scope *scope, const wgrid_array *option);

static inline int wg_is_in_fields(const wg_scope *scope, const wg_ms_row *row) {
  return scope->field_rows[row->field] > 0 &&
         (scope->autocorrelations || row->antenna[0] != row->antenna[1]);
}

/* The place of a row's window, or -1 if the row is left out. */
static inline int32_t wg_place_of_row(const wg_scope *scope, const wg_ms_row *row) {
  return wg_is_in_fields(scope, row) ? scope->places[row->description] : -1;
}

static inline const wg_spectral_window *wg_window_at(const wg_scope *scope, int32_t place) {
  return &scope->ms->windows[scope->windows[place]];
}

#endif
