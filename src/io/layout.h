/* What the primary header of a UVFITS file says of its random groups (AIPS Memo 117). */
#ifndef WG_LAYOUT_H
#define WG_LAYOUT_H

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
typedef struct wg_axis {
  int number;             /* n of NAXISn; 0: absent */
  int64_t length, stride; /* stride in bytes */
  double value, pixel, increment;
} wg_axis;

typedef struct wg_source {
  int32_t number;
  char name[WGRID_NAME_SIZE];
  double ra, dec, equinox; /* degrees, NaN if unknown; years, 0 if unknown */
  const double *offsets;   /* Hz, to add to each IF; may be NULL */
} wg_source;

typedef struct wg_layout {
  int bitpix;
  int64_t start, groups;                /* the first group's offset in the file, and how many */
  int64_t parameter_bytes, group_bytes; /* the parameters come first */
  wg_parameter parameters[WG_ROLES];    /* DATE is a Modified Julian Date */
  wg_axis complex, stokes, freq, band;  /* `band` is the IF axis */
  double scale, zero, blank;            /* BSCALE, BZERO, BLANK (NaN if none) */
  double weight_scale;
  int is_ncp;                /* the baselines are UU---NCP, ... */
  int has_nominal_sidebands; /* SIDEBAND says nothing of the order of the channels */
  wg_source source;
  char telescope[WGRID_NAME_SIZE];
} wg_layout;

wgrid_status wg_read_layout(const wg_input *input, const wg_unit *unit, wg_layout *layout);

static inline int wg_has(const wg_layout *layout, wg_role role) {
  return layout->parameters[role].parts > 0;
}

/* `years` if that can be an equinox, or else 0. */
static inline double wg_equinox(double years) {
  return years >= 1000 && years <= 3000 ? years : 0;
}

#endif
