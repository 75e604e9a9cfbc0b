/* An open Measurement Set (version 2): what its rows hold, and a walk through their labels. */
#ifndef WG_MS_SET_H
#define WG_MS_SET_H

#include "io/ms/table.h"
#include "io/products.h"

/* The most products times channels in one row. */
enum { WG_MOST_ROW_VALUES = 1 << 20 };

typedef struct wg_spectral_window {
  int32_t channels;           /* 0 until it is loaded */
  const double *freq, *width; /* Hz */
  int32_t frame;              /* MEAS_FREQ_REF */
} wg_spectral_window;

/* What a DATA_DESC_ID stands for. */
typedef struct wg_description {
  int32_t window, polarization;
  wg_products products; /* none until it is loaded */
} wg_description;

typedef struct wg_ms {
  wg_helper helper;
  wg_arena *arena;
  char path[WG_PATH_SIZE]; /* absolute */
  int64_t rows, field_count, window_count, description_count;
  wg_spectral_window *windows;
  wg_description *descriptions;
  int is_summed; /* as in wg_products */
} wg_ms;

/* Says what else is at `path`, if it is no set. `room_bytes` is for wg_helper_start. Call
 * wg_helper_stop on its helper whatever this returns. */
wgrid_status wg_open_ms(wg_ms *ms, const char *path, int writes, size_t room_bytes, wg_run *run,
                        wg_arena *arena);

/* Loads a description's products and its window. Those that no row uses are often unfinished. */
wgrid_status wg_load_description(wg_ms *ms, int32_t number);

/* All of one row's values in a loaded description. */
wg_table_cell wg_whole_cell(const wg_ms *ms, int32_t description, int64_t row);

/* A row of the main table. Its field and its description exist. */
typedef struct wg_ms_row {
  int64_t number;
  double time; /* Modified Julian Date */
  int32_t antenna[2], field, description;
  int is_flagged;
} wg_ms_row;

/* Visits all the rows in order, as `fraction` of the work that remains. */
typedef wgrid_status wg_row_visitor(void *context, const wg_ms_row *row);
wgrid_status wg_walk_rows(wg_ms *ms, double fraction, wg_row_visitor *visit, void *context);

#endif
