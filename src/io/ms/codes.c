#include "io/ms/codes.h"

#include "io/text.h"
#include "support/numeric.h"

static const int products[] = {0,        WGRID_I,  WGRID_Q,  WGRID_U,  WGRID_V,  WGRID_RR, WGRID_RL,
                               WGRID_LR, WGRID_LL, WGRID_XX, WGRID_XY, WGRID_YX, WGRID_YY};

static const char *const frames[] = {"SOURCE",   "LSRK",     "LSRD",     "BARYCENT", "GEOCENTR",
                                     "TOPOCENT", "GALACTOC", "LOCALGRP", "CMBDIPOL"};
enum { TOPOCENTRIC = 5 };

int wg_stokes_of_corr_type(int32_t type) {
  return type >= 0 && type < (int32_t)WG_COUNT(products) ? products[type] : 0;
}

int32_t wg_corr_type_of(int stokes) {
  int32_t type = WG_COUNT(products) - 1;
  while (type > 0 && products[type] != stokes)
    type--;
  return type;
}

const char *wg_specsys_of(int32_t frame) {
  return frame >= 0 && frame < (int32_t)WG_COUNT(frames) ? frames[frame] : "";
}

int32_t wg_frequency_frame_of(const char *specsys) {
  for (int32_t frame = 0; frame < (int32_t)WG_COUNT(frames); frame++)
    if (wg_same_name(specsys, frames[frame]))
      return frame;
  return TOPOCENTRIC;
}
