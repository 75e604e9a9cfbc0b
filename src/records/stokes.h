/* The names of Stokes parameters and correlations. */
#ifndef WG_RECORDS_STOKES_H
#define WG_RECORDS_STOKES_H

#include "support/status.h"

/* "I", "XX" and so on. NULL if `code` is no wgrid_stokes. */
const char *wg_stokes_name(int code);

/* From text such as "I", "IQUV" or "XX,YY", in any letter case. An absent value gives a count of
 * 0. The hosts join a list of names with commas. */
wgrid_status wg_parse_stokes(const char *name, const wgrid_array *value, wgrid_stokes_list *list);

/* Refuses a count out of range, an unknown code and a repeated one. */
wgrid_status wg_check_stokes(const char *name, const wgrid_stokes_list *list);

/* Where `code` is in the list, or -1. A slice without a name counts as I. */
int wg_find_stokes(const wgrid_stokes_list *list, wgrid_stokes code);

/* "I, Q, U, V" */
typedef struct wg_stokes_text {
  char text[4 * WGRID_MOST_STOKES];
} wg_stokes_text;
wg_stokes_text wg_format_stokes(const wgrid_stokes_list *list);

static inline int wg_stokes_slices(const wgrid_stokes_list *list) {
  return list->count > 0 ? list->count : 1;
}

static inline wgrid_stokes wg_stokes_at(const wgrid_stokes_list *list, int slice) {
  return list->count > 0 ? list->codes[slice] : WGRID_I;
}

#endif
