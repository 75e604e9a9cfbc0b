/* Keywords and table columns, through CFITSIO.
 *
 * CFITSIO never opens the user's file: it would interpret the name, and it trusts the sizes that a
 * header states. It gets one unit at a time, in memory, with a structure that has been checked and
 * only the cards that we read. */
#ifndef WG_CFITSIO_H
#define WG_CFITSIO_H

#include "io/units.h"

/* Brackets all use of CFITSIO, which is not reentrant in every build. No callback runs between
 * the two. Messages that CFITSIO stacks up meanwhile are dropped. */
void wg_cfitsio_enter(void);
void wg_cfitsio_leave(void);

typedef struct wg_header wg_header;

/* Calls use(header, context) with the header of an array, or a binary table, open. It sees the
 * columns and the keywords in `keys`: NULL, or a list that ends so, as for wg_card_is. */
typedef wgrid_status wg_header_user(wg_header *header, void *context);
wgrid_status wg_with_keys(const wg_input *input, const wg_unit *unit, const char *const *keys,
                          wg_header_user *use, void *context);

/* The keyword `key`, followed by `n` unless that is 0. An absent number is `otherwise` and an
 * unreadable one is NaN; an absent text is empty. */
double wg_key_number(wg_header *header, const char *key, int n, double otherwise);
void wg_key_text(wg_header *header, const char *key, int n, char text[WGRID_NAME_SIZE]);

/* The first `count` numbers of each row of a column, row after row. `*values` is NULL if the table
 * has no such column, or it has fewer numbers. */
wgrid_status wg_column_numbers(wg_header *header, const char *name, int64_t count, double **values);

/* One row's text, from 0; empty if the table has no such column. */
void wg_column_text(wg_header *header, const char *name, int64_t row, char text[WGRID_NAME_SIZE]);

#endif
