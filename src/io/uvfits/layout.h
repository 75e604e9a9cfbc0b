/* What the primary header of a UVFITS file says of its random groups (AIPS Memo 117). */
#ifndef WG_UVFITS_LAYOUT_H
#define WG_UVFITS_LAYOUT_H

#include "io/products.h"
#include "io/selection.h"
#include "io/units.h"

typedef enum wg_role {
  WG_UU,
  WG_VV,
  WG_WW,
  WG_DATE,
  WG_BASELINE,
  WG_ANTENNA1,
  WG_ANTENNA2,
  WG_SOURCE,
  WG_FREQSEL,
  WG_ROW_WEIGHT, /* WEIGHT and SCALE, of groups that hold no weights */
  WG_ROW_SCALE,
  WG_ROLES
} wg_role;

enum { WG_MOST_PARTS = 4 };

/* zero + the sum of scale * stored value, over the parts that share its name. */
typedef struct wg_parameter {
  int parts;
  int64_t offset[WG_MOST_PARTS]; /* bytes into the group */
  double scale[WG_MOST_PARTS], zero;
} wg_parameter;

/* Pixel k, from 0, has the value + (k + 1 - pixel) * increment. An absent axis has one pixel. */
typedef struct wg_group_axis {
  int number;             /* n of NAXISn; 0: absent */
  int64_t length, stride; /* stride in bytes */
  double value, pixel, increment;
} wg_group_axis;

typedef struct wg_group_layout {
  int bitpix;
  int64_t start, groups;                /* the first group's offset in the file, and how many */
  int64_t parameter_bytes, group_bytes; /* the parameters come first */
  wg_parameter parameters[WG_ROLES];    /* DATE is a Modified Julian Date */
  wg_group_axis complex, stokes, freq, band; /* `band` is the IF axis */
  double scale, zero, blank;                 /* BSCALE, BZERO, BLANK (NaN if none) */
  double weight_scale;
  wg_products products;
  int names_antennas;     /* some row has an antenna other than 0; set by wg_inspect_groups */
  int is_ncp;             /* the baselines are UU---NCP, ... */
  int claims_wavelengths; /* they are UU-L, ... */
  double rotation;        /* of u and v, degrees */
  wg_target target;
  char origin[WGRID_NAME_SIZE], telescope[WGRID_NAME_SIZE];
  char radesys[WGRID_NAME_SIZE], specsys[WGRID_NAME_SIZE];
} wg_group_layout;

wgrid_status wg_read_layout(const wg_input *input, const wg_unit *unit, wg_group_layout *layout);

/* Whether ORIGIN starts with the name of this program, in capitals. */
int wg_is_written_by(const wg_group_layout *layout, const char *program);

/* From degrees. What is no position leaves the target without one. */
void wg_place_target(wg_target *target, double ra, double dec);

static inline int wg_has(const wg_group_layout *layout, wg_role role) {
  return layout->parameters[role].parts > 0;
}

/* `years` if that can be an equinox, or else 0. */
static inline double wg_equinox(double years) {
  return years >= 1000 && years <= 3000 ? years : 0;
}

#endif
