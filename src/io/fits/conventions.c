#include "io/fits/conventions.h"

#include "io/text.h"

const char *const wg_sky_frames[] = {"ICRS", "FK5", "FK4", "FK4-NO-E", "GAPPT", NULL};
const char *const wg_spectral_frames[] = {"TOPOCENT", "GEOCENTR", "BARYCENT", "HELIOCEN",
                                          "LSRK",     "LSRD",     "GALACTOC", "LOCALGRP",
                                          "CMBDIPOL", "SOURCE",   NULL};

const char *wg_known_name(const char *name, const char *const *list) {
  while (*list && !wg_same_name(name, *list))
    list++;
  return *list;
}
