/* Seeded random numbers, the same on every machine. */
#ifndef GENERATOR_H
#define GENERATOR_H

#include <math.h>
#include <stdint.h>

/* NOLINTNEXTLINE(bugprone-sizeof-expression): some arrays hold pointers */
#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

typedef struct generator {
  uint64_t state;
} generator;

/* SplitMix64 (Steele, Lea and Flood 2014). C leaves the order of operands and of arguments open,
 * so draw at most once in an expression. */
static inline uint64_t draw_bits(generator *g) {
  uint64_t z = g->state += 0x9e3779b97f4a7c15U;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
  z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
  return z ^ (z >> 31);
}

static inline double draw_uniform(generator *g, double low, double high) {
  return low + (high - low) * 0x1p-53 * (double)(draw_bits(g) >> 11);
}

static inline double draw_logarithmic(generator *g, double low, double high) {
  return exp(draw_uniform(g, log(low), log(high)));
}

/* From 0 to count - 1. */
static inline int draw_index(generator *g, int64_t count) {
  return (int)(draw_bits(g) % (uint64_t)count);
}

static inline int draw_chance(generator *g, double probability) {
  return draw_uniform(g, 0, 1) < probability;
}

#endif
