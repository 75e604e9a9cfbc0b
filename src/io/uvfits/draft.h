/* A UVFITS file that is being written, and its headers and tables (AIPS Memo 117). */
#ifndef WG_UVFITS_DRAFT_H
#define WG_UVFITS_DRAFT_H

#include "io/writing.h"

/* UU, VV, WW, DATE twice, BASELINE, ANTENNA1, ANTENNA2, SUBARRAY and INTTIM. */
enum { WG_DRAFT_PARAMETERS = 10 };

typedef struct wg_uvfits_draft {
  wg_writing *writing;
  int first_product, product_step, products; /* the STOKES axis */
  int64_t band_length, bands;                /* the FREQ and IF axes */
  double first_day;                          /* a whole Modified Julian Date */
  wg_station *stations;
  int32_t station_count;
  void *file; /* CFITSIO's */
  int code;   /* its status, after which it does nothing */
} wg_uvfits_draft;

/* Call them between wg_cfitsio_enter and wg_cfitsio_leave. */
void wg_put_uvfits_header(wg_uvfits_draft *draft);
void wg_put_uvfits_tables(wg_uvfits_draft *draft);

#endif
