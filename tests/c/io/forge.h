/* UVFITS files written byte by byte, with no help from CFITSIO or the reader. */
#ifndef FORGE_H
#define FORGE_H

#include <stddef.h>
#include <stdint.h>

typedef struct bytes {
  unsigned char *data;
  size_t size, room;
} bytes;

void put_bytes(bytes *file, const void *data, size_t count);

typedef enum quantity {
  U_SECONDS,
  V_SECONDS,
  W_SECONDS,
  JULIAN_DATE,
  FIRST_ANTENNA,
  SECOND_ANTENNA,
  SMALL_BASELINE, /* 256 a + b, and the subarray */
  LARGE_BASELINE, /* 2048 a + b + 65536, and the subarray */
  SUBARRAY,
  SOURCE,
  SETUP,
  OTHER
} quantity;

/* A quantity that appears twice is split: the second part holds what the first could not. */
typedef struct parameter {
  const char *type;
  quantity holds;
  double scale, zero; /* PSCAL and PZERO; a scale of 0 leaves out both cards */
} parameter;

typedef struct variant {
  int bitpix;
  double bscale, bzero;
  const char *axes; /* from axis 2: Complex, Stokes, Freq, If, Ra, Dec */
  int rows, parts, products, channels, bands;
  int first_product, product_step; /* FITS codes */
  parameter parameters[16];
  double (*row_value)(quantity what, int row);
  /* Real, imaginary and weight; `channel` counts from 0 across the IFs. */
  void (*sample)(int row, int channel, int product, double value[3]);
} variant;

/* The header's values. */
#define FIRST_FREQ 1.4e9
#define CHANNEL_WIDTH 1e6
#define RA_DEGREES 150.25
#define DEC_DEGREES (-30.5)
#define FIRST_DAY 2458000.5

/* As AIPS writes them: 7 rows, RR LL RL LR, 3 channels, 1 IF. */
variant usual_variant(void);
double usual_row_value(quantity what, int row);
void usual_sample(int row, int channel, int product, double value[3]);

bytes forge(const variant *kind);

/* The steps of forge, for a file too large to hold. */
void put_header(bytes *file, const variant *kind);
void put_group(bytes *file, const variant *kind, int row);

typedef struct column {
  const char *name;
  int repeat;
  char form; /* D, E, J or A */
  const double *numbers;
  const char *const *texts;
} column;

/* Appends a binary table. `columns` ends with a NULL name. Gives the offset of its header. */
size_t put_table(bytes *file, const char *name, int rows, const column *columns);

/* An FQ table of one row; `widths` and `sidebands` may be NULL for the usual ones. */
size_t put_bands(bytes *file, int bands, const double *offsets, const double *widths,
                 const double *sidebands);

/* Replaces or adds a card of the header at `header`. A NULL value removes it. */
void set_card(bytes *file, size_t header, const char *key, const char *value);

/* One gzip member of stored blocks, appended to `packed`. */
void put_gzip(bytes *packed, const unsigned char *data, size_t count);

#endif
