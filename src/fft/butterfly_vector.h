/* Transforms of a few vectors, in registers. */
#include "support/vector.h"

/* The radices of the passes with twiddles, and of the last one, as choose_radices takes them. */
#if VECTOR_BYTES == 64
#define FOR_RADICES(X) X(3) X(4) X(5) X(7) X(8) X(10) X(12)
#define FOR_LAST_RADICES(X) X(4) X(8) X(12) X(16)
#else
#define FOR_RADICES(X) X(3) X(4) X(5) X(7) X(8)
#define FOR_LAST_RADICES(X) X(4) X(8)
#endif

enum { LARGEST_RADIX = 16 };

/* x[k] becomes the sum of x[j] exp(2 pi i sign j k / radix). */
INLINE void butterfly_4(int sign, vec x[4]) {
  const vec even = x[0] + x[2], odd = x[1] + x[3], lower = x[0] - x[2], upper = x[1] - x[3];
  x[0] = even + odd;
  x[1] = v_fma_i(lower, v_all(1), sign, upper);
  x[2] = even - odd;
  x[3] = v_fma_i(lower, v_all(1), -sign, upper);
}

INLINE void butterfly_8(int sign, vec x[8]) {
  const vec root = v_all((real)0.70710678118654752440), one = v_all(1);
  vec even[4] = {x[0], x[2], x[4], x[6]}, odd[4] = {x[1], x[3], x[5], x[7]};
  butterfly_4(sign, even);
  butterfly_4(sign, odd);
  const vec first = v_fma_i(odd[1], one, sign, odd[1]), third = v_fma_i(odd[3], one, -sign, odd[3]);
  x[0] = even[0] + odd[0];
  x[4] = even[0] - odd[0];
  x[1] = v_fma(first, root, even[1]);
  x[5] = v_fma(first, -root, even[1]);
  x[2] = v_fma_i(even[2], one, sign, odd[2]);
  x[6] = v_fma_i(even[2], one, -sign, odd[2]);
  x[3] = v_fma(third, -root, even[3]);
  x[7] = v_fma(third, root, even[3]);
}

INLINE void butterfly_odd(int radix, int sign, vec *x) {
  /* The cosine and sine of 2 pi k / radix, for k = 0 .. radix / 2. */
  static const double roots[3][4][2] = {{{1, 0}, {-0.5, 0.86602540378443864676}},
                                        {{1, 0},
                                         {0.30901699437494742410, 0.95105651629515357212},
                                         {-0.80901699437494742410, 0.58778525229247312917}},
                                        {{1, 0},
                                         {0.62348980185873353053, 0.78183148246802980871},
                                         {-0.22252093395631440429, 0.97492791218182360702},
                                         {-0.90096886790241912624, 0.43388373911755812048}}};
  const int half = radix / 2;
  const vec center = x[0];
  vec sums[4], differences[4];
  UNROLLED for (int j = 1; j <= half; j++) {
    sums[j] = x[j] + x[radix - j];
    differences[j] = x[j] - x[radix - j];
    x[0] += sums[j];
  }
  UNROLLED for (int k = 1; k <= half; k++) {
    vec even = center, odd = center;
    UNROLLED for (int j = 1; j <= half; j++) {
      const int turn = j * k % radix;
      const double *root = roots[half - 1][turn <= half ? turn : radix - turn];
      const vec sine = v_all((real)(turn <= half ? root[1] : -root[1]));
      even = v_fma(sums[j], v_all((real)root[0]), even);
      odd = j == 1 ? differences[j] * sine : v_fma(differences[j], sine, odd);
    }
    x[k] = v_fma_i(even, v_all(1), sign, odd);
    x[radix - k] = v_fma_i(even, v_all(1), -sign, odd);
  }
}

/* 4 by 4, with the twiddles between them. */
INLINE void butterfly_16(int sign, vec x[16]) {
  static const double cosines[] = {1, 0.92387953251128675613, 0.70710678118654752440,
                                   0.38268343236508977173, 0};
  vec parts[4][4];
  UNROLLED for (int j = 0; j < 4; j++) {
    vec four[4] = {x[j], x[j + 4], x[j + 8], x[j + 12]};
    butterfly_4(sign, four);
    UNROLLED for (int k = 0; k < 4; k++) {
      const int turn = j * k; /* sixteenths; 9 is half a turn past 1 */
      const double cosine = turn == 9 ? -cosines[1] : turn == 6 ? -cosines[2] : cosines[turn % 5];
      const double sine = turn == 9 ? -cosines[3] : turn == 6 ? cosines[2] : cosines[4 - turn % 5];
      parts[k][j] =
          turn ? v_fma_i(four[k], v_all((real)cosine), sign, four[k] * (real)sine) : four[k];
    }
  }
  UNROLLED for (int k = 0; k < 4; k++) {
    butterfly_4(sign, parts[k]);
    UNROLLED for (int j = 0; j < 4; j++) x[k + 4 * j] = parts[k][j];
  }
}

/* 2 by 5, or 4 by 3. Coprime factors need no twiddles, if the input is read in steps of each and
 * result k is taken from k modulo each. */
INLINE void butterfly_coprime(int even, int odd, int sign, vec *x) {
  vec parts[4][5];
  UNROLLED for (int j = 0; j < odd; j++) {
    vec line[4];
    UNROLLED for (int k = 0; k < even; k++) line[k] = x[(odd * k + even * j) % (even * odd)];
    if (even == 4)
      butterfly_4(sign, line);
    UNROLLED for (int k = 0; k < even; k++) parts[k][j] = even == 4 ? line[k]
                                                          : k       ? line[0] - line[1]
                                                                    : line[0] + line[1];
  }
  UNROLLED for (int k = 0; k < even; k++) butterfly_odd(odd, sign, parts[k]);
  UNROLLED for (int k = 0; k < even * odd; k++) x[k] = parts[k % even][k % odd];
}

INLINE void twiddle(int radix, int sign, vec *x, const pair *twiddles) {
  UNROLLED for (int k = 1; k < radix; k++) x[k] =
      v_fma_i(x[k], v_all(twiddles[k - 1].re), -sign, x[k] * twiddles[k - 1].im);
}

/* `twiddles` may be NULL. */
INLINE void butterfly(int radix, int sign, vec *x, const pair *twiddles) {
  if (twiddles && sign > 0)
    twiddle(radix, sign, x, twiddles);
  if (radix == 16)
    butterfly_16(sign, x);
  else if (radix == 12)
    butterfly_coprime(4, 3, sign, x);
  else if (radix == 10)
    butterfly_coprime(2, 5, sign, x);
  else if (radix == 8)
    butterfly_8(sign, x);
  else if (radix == 4)
    butterfly_4(sign, x);
  else
    butterfly_odd(radix, sign, x);
  if (twiddles && sign < 0)
    twiddle(radix, sign, x, twiddles);
}
