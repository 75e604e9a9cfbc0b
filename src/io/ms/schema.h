/* The tables and columns that version 2 of the Measurement Set requires. */
#ifndef WG_MS_SCHEMA_H
#define WG_MS_SCHEMA_H

#include "io/ms/table.h"

/* Creates a subtable with `rows` rows of zeros, and leaves it open. `frame` is that of its
 * directions. */
wgrid_status wg_create_subtable(wg_helper *helper, const char *name, int64_t rows,
                                const char *frame);

/* Creates the main table. Its visibilities, products x channels in `shape`, go into DATA, and into
 * `second` unless that is NULL. */
wgrid_status wg_create_main_table(wg_helper *helper, const char *path, int64_t rows,
                                  const int32_t shape[2], const char *frame, const char *second);

/* A column of visibilities. Its rows may differ in shape if `shape` is zeros. */
wg_column_plan wg_visibility_plan(const char *name, const int32_t shape[2]);

/* Whether the format gives this column of the main table a meaning other than visibilities. */
int wg_is_reserved_column(const char *name);

#endif
