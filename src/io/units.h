/* The header and data units of a FITS file, measured against its size before CFITSIO sees any. */
#ifndef WG_UNITS_H
#define WG_UNITS_H

#include "io/input.h"

enum { WG_CARD = 80, WG_RECORD = 2880, WG_VALUE_START = 9 /* just after the "=" */ };
enum { WG_MOST_AXES = 16, WG_MOST_FIELDS = 999 };

typedef struct wg_unit {
  int64_t start, cards;  /* the header's offset, and its cards before END; 0 cards: absent */
  int64_t data;          /* the data's offset */
  double bytes;          /* of data, without padding */
  int64_t bitpix, naxis; /* BITPIX, NAXIS */
  int64_t length[WG_MOST_AXES + 1]; /* NAXISn, at [n] */
  int64_t pcount, gcount, fields;   /* PCOUNT, GCOUNT, TFIELDS */
  int has_groups;
  double weight_scale;                               /* from HISTORY AIPS WTSCAL */
  char kind[WGRID_NAME_SIZE], name[WGRID_NAME_SIZE]; /* XTENSION, EXTNAME */
} wg_unit;

typedef struct wg_units {
  wg_unit groups, frequencies, sources; /* the primary unit, AIPS FQ and AIPS SU */
} wg_units;

/* Finds the units of a whole UVFITS file, or says what else the file is. */
wgrid_status wg_find_units(const wg_input *input, wg_units *units);

/* Whether a card has the keyword `key`, in which a last '#' stands for a number, and a value. */
int wg_card_is(const char *card, const char *key);

#endif
