/* The units of a UVFITS file. */
#ifndef WG_UVFITS_CONTENTS_H
#define WG_UVFITS_CONTENTS_H

#include "io/units.h"

typedef struct wg_uvfits_contents {
  wg_unit groups;                         /* the primary unit */
  wg_unit frequencies, sources, antennas; /* the first AIPS FQ, AIPS SU and AIPS AN */
  int subarrays;                          /* how many AIPS AN there are */
  int has_flag_table;                     /* an AIPS FG with rows */
} wg_uvfits_contents;

/* Finds them in a whole UVFITS file, or says what else the file is. */
wgrid_status wg_find_uvfits_contents(const wg_input *input, wg_uvfits_contents *contents);

#endif
