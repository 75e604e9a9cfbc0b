/* A libFuzzer mutator that keeps a file's 80-character cards in line, as blind edits seldom do. */
#include <stdint.h>
#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);

enum { CARD = 80, VALUE = 10 };

static const char *const keys[] = {"BITPIX", "NAXIS",  "NAXIS1", "NAXIS2", "NAXIS9",   "PCOUNT",
                                   "GCOUNT", "BLANK",  "PTYPE7", "PSCAL1", "CUNIT4",   "TFIELDS",
                                   "TFORM2", "TTYPE3", "TSCAL2", "TZERO1", "DATE-OBS", "EQUINOX"};
static const char *const values[] = {"0",
                                     "1",
                                     "-1",
                                     "2",
                                     "3",
                                     "8",
                                     "16",
                                     "-64",
                                     "999",
                                     "2147483648",
                                     "1E308",
                                     "1D-320",
                                     "9007199254740993",
                                     "T",
                                     "",
                                     "'",
                                     "''",
                                     "(1, 2)",
                                     "'0D'",
                                     "'8A0'",
                                     "'4A2'",
                                     "'1PE(3)'",
                                     "'1QD'",
                                     "'32X'",
                                     "'1C'",
                                     "'4L'",
                                     "'2I'",
                                     "'SOURCE'",
                                     "'FREQSEL'",
                                     "'WEIGHT'",
                                     "'DATE'",
                                     "'IF'",
                                     "'AIPS SU'",
                                     "'AIPS FQ'",
                                     "'31/12/99'",
                                     "'2000-01-01T00:00:00.5'"};

static size_t draw(uint64_t *state, size_t count) {
  *state = *state * 6364136223846793005U + 1442695040888963407U;
  return (size_t)(*state >> 33) % count;
}

static void fill(uint8_t *field, size_t width, const char *text) {
  for (size_t k = 0; k < width; k++)
    field[k] = *text ? (uint8_t)*text++ : ' ';
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed) {
  uint64_t state = seed;
  const size_t action = draw(&state, 8);
  if (size < CARD || action < 2)
    return LLVMFuzzerMutate(data, size, room);
  uint8_t *card = data + CARD * draw(&state, size / CARD);
  for (int tries = 0; tries < 4 && card[8] != '='; tries++)
    card = data + CARD * draw(&state, size / CARD);
  if (action == 2)
    data[size - 1] = (uint8_t)draw(&state, 256); /* the options */
  else if (action == 3)
    memmove(card, data + CARD * draw(&state, size / CARD), CARD);
  else if (action == 4)
    fill(card, 8, keys[draw(&state, sizeof keys / sizeof *keys)]);
  else if (action == 5)
    LLVMFuzzerMutate(card + VALUE - 1, CARD - VALUE + 1, CARD - VALUE + 1);
  else
    fill(card + VALUE, CARD - VALUE, values[draw(&state, sizeof values / sizeof *values)]);
  return size;
}
