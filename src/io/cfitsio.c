#include "io/system.h"

#include "io/cfitsio.h"

#ifdef WGRID_HAVE_CFITSIO

#include <fitsio.h>
#include <inttypes.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/text.h"
#include "support/numeric.h"

/* Three cards for each of 999 parameters or four for each column, and some to spare. */
enum { MOST_CARDS = 4200, LARGEST_TABLE = 1 << 28, LONGEST_COLUMN_NAME = 48 };

struct wg_header {
  fitsfile *file;
  wg_arena *arena;
  const char *const *keys;
  int64_t rows;
  void *bytes; /* CFITSIO keeps the addresses of these two while the file is open */
  size_t size;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

void wg_cfitsio_enter(void) {
  (void)pthread_mutex_lock(&lock);
  fits_write_errmark();
}

void wg_cfitsio_leave(void) {
  fits_clear_errmark();
  (void)pthread_mutex_unlock(&lock);
}

static const char *const table_keys[] = {"TTYPE#", "TFORM#", "TSCAL#", "TZERO#", NULL};

static int is_among(const char *card, const char *const *keys) {
  while (keys && *keys && !wg_card_is(card, *keys))
    keys++;
  return keys && *keys;
}

static void put_text(wg_header *header, const char *text) {
  char *card = (char *)header->bytes + header->size;
  memset(card, ' ', WG_CARD);
  for (int k = 0; k < WG_CARD && text[k]; k++)
    card[k] = (char)(text[k] >= ' ' && text[k] <= '~' ? text[k] : '?');
  header->size += WG_CARD;
}

static void put_integer(wg_header *header, const char *key, int64_t value) {
  char card[WG_CARD + 1];
  (void)snprintf(card, sizeof card, "%-8s= %20" PRId64, key, value);
  put_text(header, card);
}

static void put_end(wg_header *header) {
  put_text(header, "END");
  while (header->size % WG_RECORD)
    put_text(header, "");
}

/* Of any other unit CFITSIO gets only cards, as a primary header without data. */
static int is_table(const wg_unit *unit) {
  return unit->start != 0 && strcmp(unit->kind, "IMAGE") != 0;
}

static void put_structure(wg_header *header, const wg_unit *unit) {
  put_text(header, "SIMPLE  =                    T");
  put_integer(header, "BITPIX", 8);
  put_integer(header, "NAXIS", 0);
  if (!is_table(unit))
    return;
  put_end(header);
  put_text(header, "XTENSION= 'BINTABLE'");
  put_integer(header, "BITPIX", 8);
  put_integer(header, "NAXIS", 2);
  put_integer(header, "NAXIS1", unit->length[1]);
  put_integer(header, "NAXIS2", unit->length[2]);
  put_integer(header, "PCOUNT", 0);
  put_integer(header, "GCOUNT", 1);
  put_integer(header, "TFIELDS", unit->fields);
}

static wgrid_status damaged(const wg_unit *unit, const char *reason) {
  return wg_fail(WGRID_ERROR_FILE, "has a damaged %s %s (%s); export it again",
                 unit->start ? unit->name : "primary", is_table(unit) ? "table" : "header", reason);
}

/* CFITSIO adds up the columns' widths without checking for overflow. */
static int is_too_wide(const char *card, const wg_unit *unit) {
  const char *value = card + WG_VALUE_START, *repeat = value + strspn(value, " '");
  return wg_card_is(card, "TFORM#") && strtoull(repeat, NULL, 10) > 8 * (uint64_t)unit->length[1];
}

/* CFITSIO overruns its buffers on a value that starts in column 10, or on a column's name that
 * fills the card. It closes a string that is cut short. */
static void confine_value(char *card) {
  char *value = card + WG_VALUE_START;
  if (*value != ' ') {
    memmove(value + 1, value, WG_CARD - WG_VALUE_START - 1);
    *value = ' ';
  }
  if (wg_card_is(card, "TTYPE#") || wg_card_is(card, "TFORM#"))
    value[LONGEST_COLUMN_NAME] = '\0';
}

static wgrid_status put_cards(wg_header *header, const wg_input *input, const wg_unit *unit) {
  char record[WG_RECORD], card[WG_CARD + 1] = "";
  for (int64_t k = 0, kept = 0; k < unit->cards; k++) {
    const int64_t at = k * WG_CARD, left = (unit->cards - k) * WG_CARD;
    if (at % WG_RECORD == 0) {
      WG_TRY(wg_input_poll(input));
      if (!wg_input_read(input, unit->start + at, wg_min(left, WG_RECORD), record))
        return wg_input_failed();
    }
    memcpy(card, record + at % WG_RECORD, WG_CARD);
    if (!is_among(card, header->keys) && !(is_table(unit) && is_among(card, table_keys)))
      continue;
    if (++kept > MOST_CARDS)
      return damaged(unit, "too many cards");
    if (is_too_wide(card, unit))
      return damaged(unit, "a column is wider than its row");
    confine_value(card);
    put_text(header, card);
  }
  put_end(header);
  return WGRID_OK;
}

static int is_binary_table(const wg_unit *unit) {
  return strcmp(unit->kind, "TABLE") != 0 && unit->bitpix == 8 && unit->naxis == 2 &&
         unit->gcount == 1 && unit->fields > 0 && unit->fields <= WG_MOST_FIELDS &&
         unit->length[1] > 0 && unit->length[1] <= LARGEST_TABLE && unit->bytes <= LARGEST_TABLE;
}

static wgrid_status copy_unit(wg_header *header, const wg_input *input, const wg_unit *unit) {
  if (is_table(unit) && !is_binary_table(unit))
    return damaged(unit, "it is not a binary table of a usual size");
  const int64_t data = is_table(unit) ? unit->length[1] * unit->length[2] : 0;
  const int64_t cards = wg_min(unit->cards, MOST_CARDS);
  header->bytes = wg_allocate(input->arena, cards * WG_CARD + data + 4 * (int64_t)WG_RECORD, 1);
  if (!header->bytes)
    return WGRID_ERROR_MEMORY;
  put_structure(header, unit);
  WG_TRY(put_cards(header, input, unit));
  if (data && !wg_input_read(input, unit->data, data, (char *)header->bytes + header->size))
    return wg_input_failed();
  header->size += (size_t)wg_round_up(data, WG_RECORD);
  return WGRID_OK;
}

static wgrid_status open_copy(wg_header *header, const wg_unit *unit) {
  int code = 0;
  fits_open_memfile(&header->file, "unit", READONLY, &header->bytes, &header->size, 0, NULL, &code);
  if (is_table(unit) && !code)
    fits_movabs_hdu(header->file, 2, NULL, &code);
  if (code == MEMORY_ALLOCATION || code == ARRAY_TOO_BIG)
    return wg_fail(WGRID_ERROR_MEMORY, "out of memory: CFITSIO could not allocate its buffers");
  char reason[FLEN_STATUS];
  fits_get_errstatus(code, reason);
  return code ? damaged(unit, reason) : WGRID_OK;
}

wgrid_status wg_with_keys(const wg_input *input, const wg_unit *unit, const char *const *keys,
                          wg_header_user *use, void *context) {
  wg_header header = {.arena = input->arena, .keys = keys, .rows = unit->length[2]};
  WG_TRY(copy_unit(&header, input, unit));
  wg_cfitsio_enter();
  wgrid_status status = open_copy(&header, unit);
  if (status == WGRID_OK)
    status = use(&header, context);
  if (header.file)
    fits_close_file(header.file, &(int){0});
  wg_cfitsio_leave();
  wg_release(input->arena, header.bytes);
  return status;
}

/* Gives CFITSIO's status. */
static int read_key(wg_header *header, const char *key, int n, int type, void *value) {
  char name[FLEN_KEYWORD], card[FLEN_CARD];
  (void)snprintf(name, sizeof name, "%s%.0d", key, n);
  int code = 0;
  fits_write_errmark();
  fits_read_record(header->file, 0, card, &code); /* so that the first of two is the one found */
  fits_read_key(header->file, type, name, value, NULL, &code);
  fits_clear_errmark();
  return code;
}

double wg_key_number(wg_header *header, const char *key, int n, double otherwise) {
  double value = 0;
  const int code = read_key(header, key, n, TDOUBLE, &value);
  return code == KEY_NO_EXIST || code == VALUE_UNDEFINED ? otherwise : code ? (double)NAN : value;
}

void wg_key_text(wg_header *header, const char *key, int n, char text[WGRID_NAME_SIZE]) {
  char value[FLEN_CARD] = "";
  const int code = read_key(header, key, n, TSTRING, value);
  wg_plain_name(text, value, code ? 0 : sizeof value);
}

typedef struct column {
  int number, type; /* number 0: absent */
  LONGLONG repeat;
} column;

static column find_column(wg_header *header, const char *name) {
  column found = {0};
  int code = 0;
  fits_get_colnum(header->file, CASEINSEN, (char *)name, &found.number, &code);
  fits_get_coltypell(header->file, found.number, &found.type, &found.repeat, NULL, &code);
  return code ? (column){0} : found;
}

static int is_numeric(int type) {
  return type == TBYTE || type == TSHORT || type == TLONG || type == TLONGLONG || type == TFLOAT ||
         type == TDOUBLE;
}

wgrid_status wg_column_numbers(wg_header *header, const char *name, int64_t count,
                               double **values) {
  const column found = find_column(header, name);
  *values = NULL;
  if (!is_numeric(found.type) || found.repeat < count)
    return WGRID_OK;
  WG_NEW(header->arena, *values, header->rows * count);
  int code = 0;
  for (int64_t row = 0; row < header->rows && !code; row++)
    fits_read_col(header->file, TDOUBLE, found.number, row + 1, 1, count, NULL,
                  *values + row * count, &(int){0}, &code);
  if (code)
    return wg_fail(WGRID_ERROR_FILE, "has a damaged table column %s; export it again", name);
  return WGRID_OK;
}

void wg_column_text(wg_header *header, const char *name, int64_t row, char text[WGRID_NAME_SIZE]) {
  const column found = find_column(header, name);
  char bytes[WGRID_NAME_SIZE] = "";
  int code = 0;
  if (found.type == TSTRING && found.repeat > 0) /* as bytes, so that we set the length */
    fits_read_col(header->file, TBYTE, found.number, row + 1, 1, wg_min(found.repeat, sizeof bytes),
                  NULL, bytes, &(int){0}, &code);
  wg_plain_name(text, bytes, code ? 0 : sizeof bytes);
}

#endif
