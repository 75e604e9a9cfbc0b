/* The numbers of a FITS array, which are big-endian. */
#ifndef WG_NUMBERS_H
#define WG_NUMBERS_H

#include <stdint.h>
#include <string.h>

/* For functions whose constant arguments should select their code at compile time. */
#define WG_SPECIALISED static inline __attribute__((always_inline))

static inline uint32_t wg_bits32(const unsigned char *at) {
  return (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
}

static inline uint64_t wg_bits64(const unsigned char *at) {
  return (uint64_t)wg_bits32(at) << 32 | wg_bits32(at + 4);
}

WG_SPECIALISED double wg_stored_number(int bitpix, const unsigned char *at) {
  switch (bitpix) {
#define WG_DECODE(code, stored, word, bits)                                                        \
  case code: {                                                                                     \
    const word pattern = (word)(bits);                                                             \
    stored value;                                                                                  \
    memcpy(&value, &pattern, sizeof value);                                                        \
    return (double)value;                                                                          \
  }
    WG_DECODE(-32, float, uint32_t, wg_bits32(at))
    WG_DECODE(-64, double, uint64_t, wg_bits64(at))
    WG_DECODE(16, int16_t, uint16_t, at[0] << 8 | at[1])
    WG_DECODE(32, int32_t, uint32_t, wg_bits32(at))
    WG_DECODE(64, int64_t, uint64_t, wg_bits64(at))
  default:
    return *at;
  }
}

#endif
