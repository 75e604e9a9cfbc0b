/* Eight bytes at a time, in a word. */
#ifndef WG_BYTES_H
#define WG_BYTES_H

#include <stdint.h>
#include <string.h>

#define WG_LOW_BITS UINT64_C(0x0101010101010101)

static inline uint64_t wg_load_bytes(const uint8_t *bytes) {
  uint64_t word;
  memcpy(&word, bytes, sizeof word);
  return word;
}

static inline void wg_store_bytes(uint8_t *bytes, uint64_t word) {
  memcpy(bytes, &word, sizeof word);
}

/* 1 in each byte that is not zero. */
static inline uint64_t wg_nonzero_bytes(uint64_t word) {
  const uint64_t low_seven = 0x7f * WG_LOW_BITS;
  return ((word | ((word & low_seven) + low_seven)) >> 7) & WG_LOW_BITS;
}

/* Bit k says whether bytes[k] is not zero. */
static inline uint8_t wg_pack_bytes(const uint8_t *bytes) {
  const int is_little_endian = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;
  const uint64_t gather = is_little_endian ? 0x0102040810204080 : 0x8040201008040201;
  return (uint8_t)(wg_nonzero_bytes(wg_load_bytes(bytes)) * gather >> 56);
}

static inline int64_t wg_count_bits(uint64_t word) {
  word -= word >> 1 & 0x55 * WG_LOW_BITS;
  word = (word & 0x33 * WG_LOW_BITS) + (word >> 2 & 0x33 * WG_LOW_BITS);
  return (int64_t)(((word + (word >> 4)) & 0x0f * WG_LOW_BITS) * WG_LOW_BITS >> 56);
}

#endif
