/* A load: some rows of the main table, fetched by the helper and then turned into samples. */
#ifndef WG_MS_LOAD_H
#define WG_MS_LOAD_H

#include "io/ms/reader.h"

enum { WG_LOAD_ROWS = 1 << 13 };

typedef struct wg_loaded_row {
  wg_ms_row labels;
  int64_t merged;  /* its number among the rows that the whole set gives */
  int32_t start;   /* of its values */
  int32_t weights; /* the start of its WEIGHT, or -1 if it has a WEIGHT_SPECTRUM */
  int32_t next;    /* the load's next row of the same description, or -1 */
} wg_loaded_row;

/* It lies in the helper's room, and only the pages that are used take memory. */
typedef struct wg_row_load {
  int32_t count, value_count;
  wg_loaded_row rows[WG_LOAD_ROWS];
  wg_table_cell cells[WG_LOAD_ROWS], vectors[WG_LOAD_ROWS];
  double uvw[WG_LOAD_ROWS][3];
  float row_weights[WG_LOAD_ROWS * WG_MOST_PRODUCTS];
  float vis[WG_MOST_ROW_VALUES][2], weights[WG_MOST_ROW_VALUES];
  uint8_t flags[WG_MOST_ROW_VALUES];
} wg_row_load;

/* Has the helper start on a load whose rows and cells are set. */
wgrid_status wg_order_load(wg_ms_reader *reader, wg_row_load *load);

/* Waits for it. */
wgrid_status wg_receive_load(wg_ms_reader *reader, wg_row_load *load);

/* Stores it in the result. `heads` has an entry for each description: -1, before and after. */
void wg_store_load(wg_ms_reader *reader, wg_row_load *load, int32_t *heads);

/* Flags the channels of one window in those rows of the result that lack it. */
void wg_store_gaps(wg_ms_reader *reader, int32_t place);

#endif
