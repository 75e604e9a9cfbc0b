/* Where points fall: the keys that the index sorts by. */
#include "spread/spread.h"
#include "support/vector.h"

typedef wide_bits __attribute__((aligned(8), may_alias)) unaligned_bits;

/* The nearest whole numbers. */
INLINE wide_bits whole_numbers(wide x) {
  return (wide_bits)(x + 0x1.8p52) - (wide_bits)w_all(0x1.8p52);
}

INLINE wide from_whole_numbers(wide_bits x) {
  return (wide)(x + (wide_bits)w_all(0x1.8p52)) - 0x1.8p52;
}

/* Into [-period / 2, period / 2] about `middle`. */
INLINE wide wrapped(wide x, double middle, double period) {
  return w_fma(w_round((x - middle) * (1 / period)), w_all(-period), x);
}

static void locate(const wg_grid *grid, const wg_positions *positions, wg_located *located,
                   int64_t first) {
  const wg_positions from = *positions;
  const double corners[3] = {wg_corner(grid, 0, 0), wg_corner(grid, 1, 0), wg_corner(grid, 2, 0)};
  const double periods[2] = {(double)grid->size[0], (double)grid->size[1]};
  for (int64_t k = 0; k < from.count; k += WIDE_LANES) {
    wide_bits cells[3], is_mirrored = {0};
    UNROLLED for (int axis = 0; axis < 3; axis++) {
      wide x = w_load(from.numbers[axis] + k) * from.factor[axis];
      if (axis < 2)
        x = wrapped(x, 0, periods[axis]);
      if (axis == 0)
        is_mirrored = (wide_bits)(x < 0);
      x = w_select(is_mirrored, -x, x);
      cells[axis] = whole_numbers(x - (corners[axis] + 0.5)); /* the floor; a tie goes either way */
      const wide corner = from_whole_numbers(axis < 2 ? cells[axis] & -WG_TILE : cells[axis]);
      w_store(&located->position[axis][first + k], x - (corner + corners[axis]));
    }
    const wide_bits key =
        (cells[0] & 15) | (cells[1] & 15) << 4 | (is_mirrored & 1) << WG_KEY_MIRROR |
        (cells[2] + WG_PLANE_BIAS) << WG_KEY_PLANE | (cells[1] & ~15) << (WG_KEY_TILE_V - 4) |
        (cells[0] & ~15) << (WG_KEY_TILE_U - 4);
    *(unaligned_bits *)&located->key[first + k] = key;
  }
}

static void round_positions(wg_located *located, int64_t count) {
  for (int64_t k = 0; k < count; k += WIDE_LANES)
    UNROLLED for (int axis = 0; axis < 3; axis++)
        w_store_int(&located->rounded[axis][k], w_fma(w_load(&located->position[axis][k]),
                                                      w_all(1 / WG_NARROW_UNIT), w_all(0.5)));
}

static void find_changes(wg_located *located, int64_t count) {
  const char *keys = (const char *)located + offsetof(wg_located, key);
  memset(located->changes, 0, sizeof located->changes);
  for (int64_t k = 0; k < count; k += WIDE_LANES) {
    const wide_bits change =
        *(const unaligned_bits *)(keys + 8 * k) ^ *(const unaligned_bits *)(keys + 8 * (k - 1));
    located->changes[k / 64] |= w_nonzero_lanes(change & -(1 << WG_KEY_MIRROR)) << k % 64;
  }
}
