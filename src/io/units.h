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
  double weight_scale;                               /* WTSCAL */
  char kind[WGRID_NAME_SIZE], name[WGRID_NAME_SIZE]; /* XTENSION, EXTNAME */
} wg_unit;

/* Fails unless the file starts as FITS does, and says what else it is. */
wgrid_status wg_check_signature(const wg_input *input);

/* The unit whose header is at the offset `start`. Fails unless the file holds all its data. */
wgrid_status wg_read_unit(const wg_input *input, int64_t start, wg_unit *unit);

/* Replaces a unit with the one after it; past the last, that has no cards. */
wgrid_status wg_next_unit(const wg_input *input, wg_unit *unit);

int wg_is_random_groups(const wg_unit *unit);

/* Whether a card has the keyword `key`, in which a last '#' stands for a number, and a value. */
int wg_card_is(const char *card, const char *key);

#endif
