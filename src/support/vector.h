/* The vocabulary of the vector loops, for one precision and one vector width.
 *
 * The including file defines REAL_BYTES (4 or 8) and VECTOR_BYTES (16, 32 or 64), and has
 * selected an instruction set to match. A `vec` holds LANES reals or PAIRS complex numbers, and
 * a `wide` holds WIDE_LANES doubles. */
#ifndef WG_VECTOR_H
#define WG_VECTOR_H

#include <stdint.h>

#include "support/numeric.h"

#define LANES (VECTOR_BYTES / REAL_BYTES)
#define PAIRS (LANES / 2)
#define WIDE_LANES (VECTOR_BYTES / 8)

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")
#define VECTOR_OF(type, bytes) __attribute__((vector_size(bytes))) type

#if REAL_BYTES == 4
typedef float real;
typedef int32_t real_bits;
#define OF_REALS(name) INTRINSIC(name##_ps)
#define WIDES 2 /* hold the lanes of one `vec` */
#define REAL_TYPE WGRID_FLOAT32
#define COMPLEX_TYPE WGRID_COMPLEX64
#else
typedef double real;
typedef int64_t real_bits;
#define OF_REALS(name) INTRINSIC(name##_pd)
#define WIDES 1
#define REAL_TYPE WGRID_FLOAT64
#define COMPLEX_TYPE WGRID_COMPLEX128
#endif

typedef struct __attribute__((may_alias)) pair {
  real re, im;
} pair;

typedef VECTOR_OF(real, VECTOR_BYTES) vec;
typedef VECTOR_OF(real_bits, VECTOR_BYTES) vec_bits;
typedef VECTOR_OF(double, VECTOR_BYTES) wide;
typedef VECTOR_OF(int64_t, VECTOR_BYTES) wide_bits;
typedef VECTOR_OF(real, WIDE_LANES *REAL_BYTES) narrowed;
typedef VECTOR_OF(int32_t, WIDE_LANES * 4) wide_ints;
typedef VECTOR_OF(int32_t, VECTOR_BYTES) ints;
typedef VECTOR_OF(real, 2 * REAL_BYTES) both_parts;
typedef ints __attribute__((aligned(4))) unaligned_ints;

typedef vec __attribute__((aligned(REAL_BYTES))) unaligned_vec;
typedef wide __attribute__((aligned(8))) unaligned_wide;

/* f(0, argument), f(1, argument), ... for each lane. */
#define EACH_OF_2(f, a) f(0, a), f(1, a)
#define EACH_OF_4(f, a) EACH_OF_2(f, a), f(2, a), f(3, a)
#define EACH_OF_8(f, a) EACH_OF_4(f, a), f(4, a), f(5, a), f(6, a), f(7, a)
#define EACH_OF_16(f, a)                                                                           \
  EACH_OF_8(f, a), f(8, a), f(9, a), f(10, a), f(11, a), f(12, a), f(13, a), f(14, a), f(15, a)
#if LANES == 2
#define EACH_LANE EACH_OF_2
#elif LANES == 4
#define EACH_LANE EACH_OF_4
#elif LANES == 8
#define EACH_LANE EACH_OF_8
#else
#define EACH_LANE EACH_OF_16
#endif
#if WIDE_LANES == 2
#define EACH_WIDE_LANE EACH_OF_2
#elif WIDE_LANES == 4
#define EACH_WIDE_LANE EACH_OF_4
#else
#define EACH_WIDE_LANE EACH_OF_8
#endif

/* Lane k of the result is lane from(k, argument) of a followed by b. */
#ifdef __clang__
#define SHUFFLE(a, b, from, argument) __builtin_shufflevector(a, b, EACH_LANE(from, argument))
#else
#define SHUFFLE(a, b, from, argument) __builtin_shuffle(a, b, (vec_bits){EACH_LANE(from, argument)})
#endif

#define SAME(k, x) (x)
#define REAL_PART(k, unused) ((k) & ~1)
#define IMAGINARY_PART(k, unused) ((k) | 1)
#define TWIN(k, unused) ((k)&2 ? LANES + (k) : (k))
#define TOGGLED(k, bits) ((k) ^ (bits))
#define ZIPPED(k, start) ((start) + (k) / 2 + (k) % 2 * LANES)
#define UNZIPPED(k, start) ((start) + 2 * (k))
#define LOW_BLOCKS(k, size) ((k) & (size) ? LANES + (k) - (size) : (k))
#define HIGH_BLOCKS(k, size) ((k) & (size) ? LANES + (k) : (k) + (size))
#define PART(k, parts) ((parts)[(k) % 2])

#if VECTOR_BYTES == 64
#define INTRINSIC(name) _mm512_##name
#elif VECTOR_BYTES == 32
#define INTRINSIC(name) _mm256_##name
#endif

INLINE vec v_all(real x) {
  return (vec){EACH_LANE(SAME, x)};
}

INLINE wide w_all(double x) {
  return (wide){EACH_WIDE_LANE(SAME, x)};
}

/* Keeps gcc from loading `x` again for each use. */
INLINE vec v_in_register(vec x) {
#ifdef INTRINSIC
  __asm__("" : "+v"(x));
#endif
  return x;
}

/* a b + c */
INLINE wide w_fma(wide a, wide b, wide c) {
#ifdef INTRINSIC
  return INTRINSIC(fmadd_pd)(a, b, c);
#else
  return a * b + c;
#endif
}

INLINE vec v_fma(vec a, vec b, vec c) {
#ifdef INTRINSIC
  return OF_REALS(fmadd)(a, b, c);
#else
  return a * b + c;
#endif
}

INLINE wide w_sqrt(wide x) {
#ifdef INTRINSIC
  return INTRINSIC(sqrt_pd)(x);
#else
  return (wide){__builtin_sqrt(x[0]), __builtin_sqrt(x[1])};
#endif
}

INLINE wide w_select(wide_bits condition, wide yes, wide no) {
  return (wide)((condition & (wide_bits)yes) | (~condition & (wide_bits)no));
}

/* A bit for each lane that is not 0. */
INLINE uint64_t w_nonzero_lanes(wide_bits x) {
#if VECTOR_BYTES == 64
  return _mm512_test_epi64_mask((__m512i)x, (__m512i)x);
#elif VECTOR_BYTES == 32
  return (uint64_t)_mm256_movemask_pd((wide)(x != 0));
#else
  return (uint64_t)(x[0] != 0) | (uint64_t)(x[1] != 0) << 1;
#endif
}

/* A NaN in `a` gives `b`. */
INLINE wide w_max(wide a, wide b) {
#ifdef INTRINSIC
  return INTRINSIC(max_pd)(a, b);
#else
  return w_select((wide_bits)(a > b), a, b);
#endif
}

INLINE wide w_min(wide a, wide b) {
#ifdef INTRINSIC
  return INTRINSIC(min_pd)(a, b);
#else
  return w_select((wide_bits)(a < b), a, b);
#endif
}

/* To the nearest whole number, for |x| < 2^51. */
INLINE wide w_round(wide x) {
  return (x + 0x1.8p52) - 0x1.8p52;
}

INLINE vec v_load(const void *address) {
  return *(const unaligned_vec *)address;
}

INLINE void v_store(void *address, vec x) {
  *(unaligned_vec *)address = x;
}

INLINE wide w_load(const double *address) {
  return *(const unaligned_wide *)address;
}

INLINE void w_store(double *address, wide x) {
  *(unaligned_wide *)address = x;
}

/* Rounds to working precision. `address` is aligned to the WIDE_LANES reals. */
INLINE void w_store_real(real *address, wide x) {
  *(narrowed *)address = __builtin_convertvector(x, narrowed);
}

INLINE wide w_load_real(const real *address) {
  return __builtin_convertvector(*(const narrowed *)address, wide);
}

INLINE void w_store_int(int32_t *address, wide x) {
  *(wide_ints *)address = __builtin_convertvector(x, wide_ints);
}

/* The complex number in every pair of lanes. */
INLINE vec v_all_pairs(const pair *value) {
#if REAL_BYTES == 4
  typedef double __attribute__((may_alias, aligned(4))) two_floats;
  return (vec)w_all(*(const two_floats *)value);
#elif VECTOR_BYTES == 64
  return _mm512_broadcast_f64x2(_mm_loadu_pd(&value->re));
#elif VECTOR_BYTES == 32
  return _mm256_broadcast_pd((const __m128d *)value);
#else
  return v_load(value);
#endif
}

/* `even` and `odd` in the even and odd pairs of lanes. */
INLINE vec v_twins(real even, real odd) {
#if VECTOR_BYTES == 64 && REAL_BYTES == 4
  return _mm512_mask_blend_ps(0xcccc, _mm512_set1_ps(even), _mm512_set1_ps(odd));
#else
  return SHUFFLE(v_all(even), v_all(odd), TWIN, 0);
#endif
}

INLINE vec v_conjugate(vec z) {
  static const real signs[2] = {0, (real)-0.0};
  return (vec)((vec_bits)z ^ (vec_bits)(vec){EACH_LANE(PART, signs)});
}

INLINE vec v_times_i(vec z) {
  const vec conjugate = v_conjugate(z);
  return SHUFFLE(conjugate, conjugate, TOGGLED, 1);
}

/* a b + sign i c, with sign +1 or -1 and the same b in both lanes of a pair */
INLINE vec v_fma_i(vec a, vec b, int sign, vec c) {
#ifdef INTRINSIC
  const vec swapped = SHUFFLE(c, c, TOGGLED, 1);
  return sign > 0 ? OF_REALS(fmaddsub)(a, b, swapped) : OF_REALS(fmsubadd)(a, b, swapped);
#else
  return sign > 0 ? a * b + v_times_i(c) : a * b - v_times_i(c);
#endif
}

/* LANES complex numbers in two vectors, from their parts and back. */
INLINE void v_join(vec re, vec im, vec *low, vec *high) {
  *low = SHUFFLE(re, im, ZIPPED, 0);
  *high = SHUFFLE(re, im, ZIPPED, PAIRS);
}

INLINE void v_split(vec low, vec high, vec *re, vec *im) {
  *re = SHUFFLE(low, high, UNZIPPED, 0);
  *im = SHUFFLE(low, high, UNZIPPED, 1);
}

/* The larger of `peak` and |x|, compared as integers so that NaN is the largest. */
INLINE vec v_raise_peak(vec peak, vec x) {
  const vec_bits size = (vec_bits)x & ~(vec_bits)v_all((real)-0.0);
  const vec_bits is_larger = (vec_bits)(size > (vec_bits)peak);
  return (vec)((size & is_larger) | ((vec_bits)peak & ~is_larger));
}

/* The largest lane; infinity for NaN. */
INLINE double v_peak(vec peak) {
  double largest = 0;
  for (int k = 0; k < LANES; k++)
    largest = wg_fmax(wg_fmin(peak[k], __builtin_inf()), largest);
  return largest;
}

/* `count` rows, whose elements are `width` lanes. */
#define SWAP_BLOCKS(rows, count, width, size)                                                      \
  UNROLLED for (int k = 0; k < (count); k++) {                                                     \
    if (!(k & (size) / (width))) {                                                                 \
      const vec upper = (rows)[k], lower = (rows)[k + (size) / (width)];                           \
      (rows)[k] = SHUFFLE(upper, lower, LOW_BLOCKS, size);                                         \
      (rows)[k + (size) / (width)] = SHUFFLE(upper, lower, HIGH_BLOCKS, size);                     \
    }                                                                                              \
  }

/* Transposes a square of complex numbers. */
INLINE void v_transpose(vec rows[PAIRS]) {
  (void)rows;
#if PAIRS >= 2
  SWAP_BLOCKS(rows, PAIRS, 2, 2)
#endif
#if PAIRS >= 4
  SWAP_BLOCKS(rows, PAIRS, 2, 4)
#endif
#if PAIRS >= 8
  SWAP_BLOCKS(rows, PAIRS, 2, 8)
#endif
}

/* The same for a square whose elements are two complex numbers. */
INLINE void v_transpose_twins(vec *rows) {
  (void)rows;
#if PAIRS >= 4
  SWAP_BLOCKS(rows, PAIRS / 2, 4, 4)
#endif
#if PAIRS >= 8
  SWAP_BLOCKS(rows, PAIRS / 2, 4, 8)
#endif
}

/* Transposes the square whose rows start `from_pitch` pairs apart. */
INLINE void v_copy_transposed(pair *to, int64_t to_pitch, const pair *from, int64_t from_pitch) {
  vec rows[PAIRS];
  UNROLLED for (int k = 0; k < PAIRS; k++) rows[k] = v_load(from + k * from_pitch);
  v_transpose(rows);
  UNROLLED for (int k = 0; k < PAIRS; k++) v_store(to + k * to_pitch, rows[k]);
}

/* The cosine and sine of 2 pi turns, for |turns| < 2^20. */
INLINE void v_sincos(vec turns, vec *cosine, vec *sine) {
  /* 1 / n!; the series end where their terms at pi / 4 fall below the rounding. */
  static const double inverse_factorial[] = {1,
                                             1,
                                             1. / 2,
                                             1. / 6,
                                             1. / 24,
                                             1. / 120,
                                             1. / 720,
                                             1. / 5040,
                                             1. / 40320,
                                             1. / 362880,
                                             1. / 3628800,
                                             1. / 39916800,
                                             1. / 479001600,
                                             1. / 6227020800,
                                             1. / 87178291200,
                                             1. / 1307674368000,
                                             1. / 20922789888000,
                                             1. / 355687428096000};
  enum { TERMS = REAL_BYTES == 4 ? 5 : 9 };
  const vec magic = v_all((real)(REAL_BYTES == 4 ? 0x1.8p23 : 0x1.8p52));
  const vec quarters = v_fma(turns, v_all(4), magic); /* its low bits count quarter turns */
  const vec angle = v_fma(quarters - magic, v_all((real)-0.25), turns) * (real)(2 * WG_PI);
  const vec square = -angle * angle;
  vec c = v_all((real)inverse_factorial[2 * TERMS - 2]);
  vec s = v_all((real)inverse_factorial[2 * TERMS - 1]);
  UNROLLED for (int n = 2 * TERMS - 4; n >= 0; n -= 2) {
    c = v_fma(c, square, v_all((real)inverse_factorial[n]));
    s = v_fma(s, square, v_all((real)inverse_factorial[n + 1]));
  }
  s *= angle;
  const vec_bits quadrant = (vec_bits)quarters;
  const vec_bits exchange = ((vec_bits)c ^ (vec_bits)s) & -(quadrant & 1);
  *cosine = (vec)((vec_bits)c ^ exchange ^ (((quadrant + 1) & 2) << (8 * REAL_BYTES - 2)));
  *sine = (vec)((vec_bits)s ^ exchange ^ ((quadrant & 2) << (8 * REAL_BYTES - 2)));
}

/* The same of `factor` times LANES doubles. Whole turns are taken out before rounding. */
INLINE void v_sincos_product(double factor, const double *values, vec *cosine, vec *sine) {
  wide fractions[WIDES];
  UNROLLED for (int k = 0; k < WIDES; k++) {
    const wide x = w_load(values + (int64_t)k * WIDE_LANES);
    fractions[k] = w_fma(x, w_all(factor), -w_round(x * factor));
  }
#if REAL_BYTES == 8
  v_sincos((vec)fractions[0], cosine, sine);
#elif VECTOR_BYTES == 64
  const __m512 low = _mm512_castps256_ps512(_mm512_cvtpd_ps(fractions[0]));
  v_sincos(_mm512_insertf32x8(low, _mm512_cvtpd_ps(fractions[1]), 1), cosine, sine);
#elif VECTOR_BYTES == 32
  v_sincos(_mm256_set_m128(_mm256_cvtpd_ps(fractions[1]), _mm256_cvtpd_ps(fractions[0])), cosine,
           sine);
#else
  const wide low = fractions[0], high = fractions[1];
  v_sincos((vec){(real)low[0], (real)low[1], (real)high[0], (real)high[1]}, cosine, sine);
#endif
}

#endif
