#include "forge.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CARD = 80, RECORD = 2880, SPARE_CARDS = 6 };

void put_bytes(bytes *file, const void *data, size_t count) {
  if (file->size + count >= file->room) {
    file->room = 2 * (file->size + count) + 1;
    unsigned char *grown = realloc(file->data, file->room);
    if (!grown)
      abort();
    file->data = grown;
  }
  memcpy(file->data + file->size, data, count);
  file->size += count;
}

static void pad(bytes *file, char filler) {
  while (file->size % RECORD)
    put_bytes(file, &filler, 1);
}

__attribute__((format(printf, 2, 3))) static void put_card(bytes *file, const char *format, ...) {
  char text[CARD + 1], card[CARD + 1];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  snprintf(card, sizeof card, "%-80s", text);
  put_bytes(file, card, CARD);
}

static void put_end(bytes *file) {
  for (int k = 0; k < SPARE_CARDS; k++)
    put_card(file, " ");
  put_card(file, "END");
  pad(file, ' ');
}

void set_card(bytes *file, size_t header, const char *key, const char *value) {
  char name[16], text[2 * CARD] = "";
  snprintf(name, sizeof name, "%-8s", key);
  unsigned char *card = file->data + header, *blank = NULL;
  for (; memcmp(card, name, 8) != 0 && memcmp(card, "END     ", 8) != 0; card += CARD)
    if (!blank && card[0] == ' ')
      blank = card;
  card = memcmp(card, name, 8) == 0 ? card : blank;
  if (!card)
    abort();
  if (value)
    snprintf(text, sizeof text, strcmp(key, "HISTORY") == 0 ? "%s%s" : "%s= %s", name, value);
  for (size_t k = 0; k < CARD; k++)
    card[k] = text[k] ? (unsigned char)text[k] : ' ';
}

/* Gives the value as it was stored. */
static double put_number(bytes *file, int bitpix, double value) {
  uint64_t bits;
  if (bitpix == -32) {
    const float single = (float)value;
    uint32_t word;
    memcpy(&word, &single, sizeof word);
    bits = word, value = single;
  } else if (bitpix == -64) {
    memcpy(&bits, &value, sizeof bits);
  } else {
    value = round(value);
    bits = (uint64_t)(int64_t)value;
  }
  unsigned char big_endian[8];
  const size_t count = (size_t)abs(bitpix) / 8;
  for (size_t k = 0; k < count; k++)
    big_endian[k] = (unsigned char)(bits >> 8 * (count - 1 - k));
  put_bytes(file, big_endian, count);
  return value;
}

double usual_row_value(quantity what, int row) {
  const double values[] = {[U_SECONDS] = (row % 97 + 1) * 1e-7,
                           [V_SECONDS] = (3 - row % 89) * 2e-7,
                           [W_SECONDS] = (row % 5 - 2) * 1e-7,
                           [JULIAN_DATE] = FIRST_DAY + row / 64.0,
                           [FIRST_ANTENNA] = row % 3 + 1,
                           [SECOND_ANTENNA] = row % 5 + 4,
                           [SUBARRAY] = 1,
                           [SOURCE] = 1,
                           [SETUP] = 1,
                           [OTHER] = 8};
  return values[what];
}

/* Multiples of 1/4 from -20 to 40, which every BITPIX can hold exactly. */
void usual_sample(int row, int channel, int product, double value[3]) {
  const int64_t mixed = 31 * (int64_t)row + 17 * (int64_t)channel + 53 * (product + 8);
  value[0] = (double)(mixed % 239) / 4 - 20;
  value[1] = (double)(7 * mixed % 233) / 4 - 20;
  value[2] = (double)(mixed % 11 + 1) / 4;
}

variant usual_variant(void) {
  return (variant){.bitpix = -32,
                   .bscale = 1,
                   .axes = "CSFIRD",
                   .rows = 7,
                   .parts = 3,
                   .products = 4,
                   .channels = 3,
                   .bands = 1,
                   .first_product = -1,
                   .product_step = -1,
                   .parameters = {{"UU---SIN", U_SECONDS, 1 / FIRST_FREQ, 0},
                                  {"VV---SIN", V_SECONDS, 1 / FIRST_FREQ, 0},
                                  {"WW---SIN", W_SECONDS, 1 / FIRST_FREQ, 0},
                                  {"BASELINE", SMALL_BASELINE, 1, 0},
                                  {"DATE", JULIAN_DATE, 1, FIRST_DAY},
                                  {"DATE", JULIAN_DATE, 1, 0}},
                   .row_value = usual_row_value,
                   .sample = usual_sample};
}

typedef struct axis {
  const char *type;
  int length;
  double value, increment;
} axis;

static axis axis_of(const variant *kind, char letter) {
  static const char letters[] = "CSFIRD";
  const axis axes[] = {{"COMPLEX", kind->parts, 1, 1},
                       {"STOKES", kind->products, kind->first_product, kind->product_step},
                       {"FREQ", kind->channels, FIRST_FREQ, CHANNEL_WIDTH},
                       {"IF", kind->bands, 1, 1},
                       {"RA", 1, RA_DEGREES, 1},
                       {"DEC", 1, DEC_DEGREES, 1}};
  return axes[strchr(letters, letter) - letters];
}

static void put_parameter_cards(bytes *file, const parameter *parameters) {
  int n = 1;
  for (; parameters->type; parameters++, n++) {
    put_card(file, "PTYPE%-3d= '%-8s'", n, parameters->type);
    if (parameters->scale != 0) {
      put_card(file, "PSCAL%-3d= %.17E", n, parameters->scale);
      put_card(file, "PZERO%-3d= %.17E", n, parameters->zero);
    }
  }
  put_card(file, "PCOUNT  = %20d", n - 1);
}

void put_header(bytes *file, const variant *kind) {
  const int axes = (int)strlen(kind->axes);
  put_card(file, "SIMPLE  = %20s", "T");
  put_card(file, "BITPIX  = %20d", kind->bitpix);
  put_card(file, "NAXIS   = %20d", axes + 1);
  put_card(file, "NAXIS1  = %20d", 0);
  for (int k = 0; k < axes; k++)
    put_card(file, "NAXIS%-3d= %20d", k + 2, axis_of(kind, kind->axes[k]).length);
  put_card(file, "GROUPS  = %20s", "T");
  put_card(file, "GCOUNT  = %20d", kind->rows);
  put_parameter_cards(file, kind->parameters);
  for (int k = 0; k < axes; k++) {
    const axis along = axis_of(kind, kind->axes[k]);
    put_card(file, "CTYPE%-3d= '%-8s'", k + 2, along.type);
    put_card(file, "CRVAL%-3d= %.17E", k + 2, along.value);
    put_card(file, "CDELT%-3d= %.17E", k + 2, along.increment);
    put_card(file, "CRPIX%-3d= %20s", k + 2, "1.0");
  }
  put_card(file, "BSCALE  = %.17E", kind->bscale);
  put_card(file, "BZERO   = %.17E", kind->bzero);
  put_card(file, "OBJECT  = '3C 0.5  '           / the source's name");
  put_card(file, "TELESCOP= 'FORGE   '");
  put_card(file, "EPOCH   = %20s", "2000.0");
  put_end(file);
}

static double row_quantity(const variant *kind, quantity what, int row) {
  if (what != SMALL_BASELINE && what != LARGE_BASELINE)
    return kind->row_value(what, row);
  const double first = kind->row_value(FIRST_ANTENNA, row);
  return (what == SMALL_BASELINE ? 256 * first : 2048 * first + 65536) +
         kind->row_value(SECOND_ANTENNA, row) + (kind->row_value(SUBARRAY, row) - 1) / 100;
}

static void put_element(bytes *file, const variant *kind, int row, int element) {
  int index['Z'] = {0};
  for (const char *letter = kind->axes; *letter; letter++) {
    const int length = axis_of(kind, *letter).length;
    index[(int)*letter] = element % length;
    element /= length;
  }
  double value[3];
  kind->sample(row, index['I'] * kind->channels + index['F'],
               kind->first_product + index['S'] * kind->product_step, value);
  put_number(file, kind->bitpix, (value[index['C']] - kind->bzero) / kind->bscale);
}

void put_group(bytes *file, const variant *kind, int row) {
  double written[OTHER + 1] = {0};
  for (const parameter *next = kind->parameters; next->type; next++) {
    const double rest = row_quantity(kind, next->holds, row) - written[next->holds];
    const double scale = next->scale != 0 ? next->scale : 1;
    written[next->holds] +=
        next->zero + scale * put_number(file, kind->bitpix, (rest - next->zero) / scale);
  }
  for (int k = 0; k < kind->parts * kind->products * kind->channels * kind->bands; k++)
    put_element(file, kind, row, k);
}

bytes forge(const variant *kind) {
  bytes file = {0};
  put_header(&file, kind);
  for (int row = 0; row < kind->rows; row++)
    put_group(&file, kind, row);
  pad(&file, 0);
  return file;
}

static int bitpix_of(char form) {
  return form == 'D' ? -64 : form == 'E' ? -32 : form == 'J' ? 32 : 8;
}

static void put_cell(bytes *file, const column *of, int row) {
  for (int k = 0; k < of->repeat; k++)
    put_number(file, bitpix_of(of->form),
               of->form != 'A'                      ? of->numbers[row * of->repeat + k]
               : (size_t)k < strlen(of->texts[row]) ? of->texts[row][k]
                                                    : ' ');
}

size_t put_table(bytes *file, const char *name, int rows, const column *columns) {
  const size_t header = file->size;
  int fields = 0, width = 0;
  for (; columns[fields].name; fields++)
    width += columns[fields].repeat * abs(bitpix_of(columns[fields].form)) / 8;
  put_card(file, "XTENSION= 'BINTABLE'");
  put_card(file, "BITPIX  = %20d", 8);
  put_card(file, "NAXIS   = %20d", 2);
  put_card(file, "NAXIS1  = %20d", width);
  put_card(file, "NAXIS2  = %20d", rows);
  put_card(file, "PCOUNT  = %20d", 0);
  put_card(file, "GCOUNT  = %20d", 1);
  put_card(file, "TFIELDS = %20d", fields);
  put_card(file, "EXTNAME = '%-8s'", name);
  for (int k = 0; k < fields; k++) {
    put_card(file, "TTYPE%-3d= '%-16s'", k + 1, columns[k].name);
    put_card(file, "TFORM%-3d= '%d%c      '", k + 1, columns[k].repeat, columns[k].form);
  }
  put_end(file);
  for (int row = 0; row < rows; row++)
    for (int k = 0; k < fields; k++)
      put_cell(file, &columns[k], row);
  pad(file, 0);
  return header;
}

size_t put_bands(bytes *file, int bands, const double *offsets, const double *widths,
                 const double *sidebands) {
  static const double ones[] = {1, 1, 1, 1};
  static const double usual[] = {CHANNEL_WIDTH, CHANNEL_WIDTH, CHANNEL_WIDTH, CHANNEL_WIDTH};
  return put_table(file, "AIPS FQ", 1,
                   (column[]){{"FRQSEL", 1, 'J', ones, NULL},
                              {"IF FREQ", bands, 'D', offsets, NULL},
                              {"CH WIDTH", bands, 'E', widths ? widths : usual, NULL},
                              {"TOTAL BANDWIDTH", bands, 'E', usual, NULL},
                              {"SIDEBAND", bands, 'J', sidebands ? sidebands : ones, NULL},
                              {0}});
}

static void put_little_endian(bytes *file, size_t value, int count) {
  for (int k = 0; k < count; k++)
    put_bytes(file, &(unsigned char){(unsigned char)(value >> 8 * k)}, 1);
}

/* RFC 1952 and RFC 1951. */
void put_gzip(bytes *packed, const unsigned char *data, size_t count) {
  put_bytes(packed, "\37\213\10\0\0\0\0\0\0\3", 10);
  for (size_t done = 0; done < count;) {
    const size_t length = count - done < 65535 ? count - done : 65535;
    put_little_endian(packed, done + length == count, 1);
    put_little_endian(packed, length, 2);
    put_little_endian(packed, ~length, 2);
    put_bytes(packed, data + done, length);
    done += length;
  }
  uint32_t check = 0xffffffff;
  for (size_t k = 0; k < count; k++) {
    check ^= data[k];
    for (int bit = 0; bit < 8; bit++)
      check = check >> 1 ^ (check & 1 ? 0xedb88320 : 0);
  }
  put_little_endian(packed, ~check, 4);
  put_little_endian(packed, count, 4);
}
