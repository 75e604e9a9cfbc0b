/* Random numbers that depend only on a seed and a position, so threads may draw in any order. */
#ifndef WG_RANDOM_H
#define WG_RANDOM_H

#include <stdint.h>

/* The output function of the SplitMix64 generator. */
static inline uint64_t wg_scramble(uint64_t x) {
  x = (x ^ (x >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
  x = (x ^ (x >> 27)) * UINT64_C(0x94d049bb133111eb);
  return x ^ (x >> 31);
}

/* Number `position` of the seed's stream: uniform in (0, 1]. */
static inline double wg_uniform(int64_t seed, int64_t position) {
  const uint64_t step = UINT64_C(0x9e3779b97f4a7c15);
  const uint64_t state = wg_scramble((uint64_t)seed) + ((uint64_t)position + 1) * step;
  return (double)((wg_scramble(state) >> 11) + 1) * 0x1p-53;
}

#endif
