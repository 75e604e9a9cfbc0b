#include "io/units.h"

#ifdef WGRID_HAVE_CFITSIO

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/text.h"
#include "support/numeric.h"

enum { KEY_SIZE = 8 };

static int is_digit(char character) {
  return character >= '0' && character <= '9';
}

int wg_card_is(const char *card, const char *key) {
  size_t at = strcspn(key, "#");
  if (memcmp(card, key, at) != 0 || (key[at] && !is_digit(card[at])))
    return 0;
  for (const int is_numbered = key[at] == '#'; is_numbered && at < KEY_SIZE && is_digit(card[at]);)
    at++;
  while (at < KEY_SIZE && card[at] == ' ')
    at++;
  return at == KEY_SIZE && card[at] == '=';
}

static const char *skip_blanks(const char *text, const char *end) {
  while (text < end && *text == ' ')
    text++;
  return text;
}

/* strtod would obey the locale's decimal comma, and knows no Fortran exponent. */
static double parse_number(const char *text, const char *end) {
  text = skip_blanks(text, end);
  const double sign = text < end && *text == '-' ? -1 : 1;
  text += text < end && (*text == '-' || *text == '+');
  double whole = 0, exponent = 0;
  int digits = 0;
  for (int in_fraction = 0; text < end && (is_digit(*text) || *text == '.'); text++) {
    in_fraction |= *text == '.';
    if (*text != '.')
      whole = 10 * whole + (*text - '0'), exponent -= in_fraction, digits++;
  }
  if (text < end && *text && strchr("EeDd", *text)) {
    char rest[WG_CARD] = "";
    memcpy(rest, text + 1, (size_t)(end - text - 1));
    exponent += (double)strtol(rest, NULL, 10);
  }
  const double power = pow(10, fabs(exponent));
  return digits ? sign * (exponent < 0 ? whole / power : whole * power) : (double)NAN;
}

/* INT64_MIN if the value is not a whole number. */
static int64_t card_integer(const char *card) {
  const double number = parse_number(card + WG_VALUE_START, card + WG_CARD);
  return number == floor(number) && fabs(number) < 0x1p63 ? (int64_t)number : INT64_MIN;
}

static void card_text(const char *card, char text[WGRID_NAME_SIZE]) {
  const char *end = card + WG_CARD, *first = memchr(card, '\'', WG_CARD);
  const char *last = first ? memchr(first + 1, '\'', (size_t)(end - first - 1)) : NULL;
  if (last)
    wg_plain_name(text, first + 1, (size_t)(last - first - 1));
}

/* Moves `*text` past `word` and the blanks after it, if it starts so. */
static int take_word(const char **text, const char *end, const char *word) {
  const size_t length = strlen(word);
  if ((size_t)(end - *text) < length || memcmp(*text, word, length) != 0)
    return 0;
  *text = skip_blanks(*text + length, end);
  return 1;
}

/* The weights' scale is "HISTORY AIPS WTSCAL = 1.0" from AIPS, and "HISTORY WTSCAL 1.0" from
 * GILDAS. The last one counts, as the others tell of files that this one was made from. */
static void note_weight_scale(const char *card, wg_unit *unit) {
  const char *text = card, *end = card + WG_CARD;
  (void)take_word(&text, end, "HISTORY");
  (void)take_word(&text, end, "AIPS");
  if (!take_word(&text, end, "WTSCAL"))
    return;
  (void)take_word(&text, end, "=");
  const double scale = parse_number(text, end);
  if (isfinite(scale) && scale != 0)
    unit->weight_scale = scale;
}

static void note_card(const char *card, wg_unit *unit) {
  if (wg_card_is(card, "BITPIX"))
    unit->bitpix = card_integer(card);
  else if (wg_card_is(card, "NAXIS"))
    unit->naxis = card_integer(card);
  else if (wg_card_is(card, "NAXIS#") && strtol(card + 5, NULL, 10) <= WG_MOST_AXES)
    unit->length[strtol(card + 5, NULL, 10)] = card_integer(card);
  else if (wg_card_is(card, "PCOUNT"))
    unit->pcount = card_integer(card);
  else if (wg_card_is(card, "GCOUNT"))
    unit->gcount = card_integer(card);
  else if (wg_card_is(card, "TFIELDS"))
    unit->fields = card_integer(card);
  else if (wg_card_is(card, "GROUPS"))
    unit->has_groups = *skip_blanks(card + WG_VALUE_START, card + WG_CARD - 1) == 'T';
  else if (wg_card_is(card, "XTENSION"))
    card_text(card, unit->kind);
  else if (wg_card_is(card, "EXTNAME"))
    card_text(card, unit->name);
  else
    note_weight_scale(card, unit);
}

static wgrid_status read_header(const wg_input *input, wg_unit *unit) {
  for (int64_t offset = unit->start;; offset += WG_RECORD) {
    char record[WG_RECORD];
    const int64_t count = wg_min(WG_RECORD, input->size - offset);
    WG_TRY(wg_input_poll(input));
    if (!wg_input_read(input, offset, count, record))
      return wg_input_failed();
    for (int64_t at = 0; at + WG_CARD <= count; at += WG_CARD, unit->cards++) {
      if (memcmp(record + at, "END     ", KEY_SIZE) == 0) {
        unit->data = offset + WG_RECORD;
        return WGRID_OK;
      }
      note_card(record + at, unit);
    }
    if (count < WG_RECORD)
      return wg_fail(WGRID_ERROR_FILE,
                     "is truncated: it ends inside a header, after %" PRId64
                     " bytes; copy or download it again",
                     input->size);
  }
}

/* The first keyword that leaves the size of the data unknown, or NULL. */
static const char *bad_keyword(const wg_unit *unit) {
  const int64_t bits = unit->bitpix;
  if (bits != 8 && bits != 16 && bits != 32 && bits != 64 && bits != -32 && bits != -64)
    return "BITPIX";
  if (unit->naxis < 0 || unit->naxis > WG_MOST_AXES)
    return "NAXIS";
  for (int n = 1; n <= unit->naxis; n++)
    if (unit->length[n] < 0)
      return "NAXISn";
  return unit->pcount < 0 ? "PCOUNT" : unit->gcount < 0 ? "GCOUNT" : NULL;
}

int wg_is_random_groups(const wg_unit *unit) {
  return unit->start == 0 && unit->naxis >= 2 && unit->length[1] == 0 &&
         (unit->has_groups || unit->pcount > 0);
}

/* In floating point, which cannot overflow here and is exact for any size that a file can have. */
static double data_bytes(const wg_unit *unit) {
  double elements = unit->naxis > 0;
  for (int n = 1 + wg_is_random_groups(unit); n <= unit->naxis; n++)
    elements *= (double)unit->length[n];
  const double group = fmin((double)unit->pcount + elements, 1e100);
  return (double)llabs(unit->bitpix) / 8 * (double)unit->gcount * group;
}

wgrid_status wg_read_unit(const wg_input *input, int64_t start, wg_unit *unit) {
  *unit = (wg_unit){.start = start, .naxis = -1, .gcount = 1, .weight_scale = 1};
  for (int n = 1; n <= WG_MOST_AXES; n++)
    unit->length[n] = -1;
  WG_TRY(read_header(input, unit));
  if (bad_keyword(unit))
    return wg_fail(WGRID_ERROR_FILE,
                   "is damaged: %s is missing or impossible in the header at byte %" PRId64
                   "; export it again",
                   bad_keyword(unit), start + 1);
  unit->bytes = data_bytes(unit);
  if (unit->bytes > 0 && (double)unit->data + unit->bytes > (double)input->size)
    return wg_fail(WGRID_ERROR_FILE,
                   "is truncated: its headers claim %.15g bytes, and it has %" PRId64
                   "; copy or download it again",
                   (double)unit->data + unit->bytes, input->size);
  return WGRID_OK;
}

static int64_t unit_end(const wg_unit *unit) {
  return unit->data + wg_round_up((int64_t)unit->bytes, WG_RECORD);
}

/* Whether the file has `text` at `offset`, or as much of it as it has room for. */
static int has_text(const wg_input *input, int64_t offset, const char *text) {
  char found[16];
  const int64_t count = wg_min((int64_t)strlen(text), input->size - offset);
  return count > 0 && wg_input_read(input, offset, count, found) &&
         memcmp(found, text, (size_t)count) == 0;
}

/* The standard allows other records after the last unit. */
wgrid_status wg_next_unit(const wg_input *input, wg_unit *unit) {
  if (has_text(input, unit_end(unit), "XTENSION"))
    return wg_read_unit(input, unit_end(unit), unit);
  *unit = (wg_unit){0};
  return WGRID_OK;
}

wgrid_status wg_check_signature(const wg_input *input) {
  if (input->size == 0)
    return wg_fail(WGRID_ERROR_FILE, "is empty; copy or download it again");
  if (has_text(input, 0, "SIMPLE  ="))
    return WGRID_OK;
  if (has_text(input, 0, "\211HDF"))
    return wg_fail(WGRID_ERROR_FILE, "is HDF5, not FITS; if it is UVH5, convert it with "
                                     "pyuvdata's write_uvfits");
  if (has_text(input, 0, "BZh") || has_text(input, 0, "PK\3\4") || has_text(input, 0, "\3757zXZ") ||
      has_text(input, 0, "\37\235") || has_text(input, 0, "\50\265\57\375") ||
      has_text(input, 257, "ustar"))
    return wg_fail(WGRID_ERROR_FILE, "is an archive, or compressed but not by gzip; unpack it");
  return wg_fail(WGRID_ERROR_FILE,
                 "is not a FITS file: it does not start with SIMPLE; export it as FITS");
}

#endif
