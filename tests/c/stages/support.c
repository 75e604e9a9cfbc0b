/* The support layer's sort and option tables. */
#include <limits.h>

#include "refusal.h"
#include "support/settings.h"
#include "support/sort.h"

static int by_key_then_value(const void *first, const void *second) {
  const wg_keyed *a = first, *b = second;
  if (a->key != b->key)
    return a->key < b->key ? -1 : 1;
  return (a->value > b->value) - (a->value < b->value);
}

/* The sort skips the bits in which no keys differ, so each case varies another few. */
static void sort_is_stable_and_agrees_with_qsort(uint64_t seed) {
  generator random = {seed};
  const int64_t count = seed < 4 ? (int64_t)seed - 1 : (int64_t)draw_logarithmic(&random, 3, 60000);
  const uint64_t shared = draw_bits(&random);
  uint64_t varying = seed % 8 ? UINT64_MAX : 0;
  for (uint64_t k = 0; k < seed % 6; k++)
    varying &= draw_bits(&random);
  wg_arena arena = {0};
  wg_run run;
  wg_run_begin(&run, &(wgrid_callbacks){0}, 0, 1 + (int)(seed % 5));
  wg_keyed *items = wg_allocate(&arena, count, sizeof *items);
  wg_keyed *wanted = scratch(count, sizeof *items);
  for (int64_t k = 0; k < count; k++)
    items[k] = wanted[k] = (wg_keyed){shared ^ (draw_bits(&random) & varying), k};
  qsort(wanted, (size_t)count, sizeof *wanted, by_key_then_value);
  if (CHECK_OK(wg_sort_keyed(&run, &arena, &items, count)))
    CHECK(memcmp(items, wanted, (size_t)count * sizeof *items) == 0,
          "%" PRId64 " keys that vary in %" PRIx64 " are out of order", count, varying);
  wg_arena_free(&arena);
}

/* Its first release ended with `width`. */
typedef struct sample {
  size_t size;
  int is_on, count, colour;
  int64_t total, shape[2];
  double level, width, spacing[2], ends[2];
  wgrid_array table;
} sample;

static const char *const colours[] = {"red", "green", "blue", NULL};
static const sample defaults = {.size = sizeof(sample), .count = 5, .width = 2, .ends = {0, 9}};
static const size_t first_size = WG_SIZE_THROUGH(sample, width);

static wgrid_status set(sample *fields, const char *name, wgrid_array value) {
  static const wg_setting table[] = {WG_SETTING(sample, is_on, WG_FLAG, NULL),
                                     WG_SETTING(sample, count, WG_INT, NULL),
                                     WG_SETTING(sample, colour, WG_CHOICE, colours),
                                     WG_SETTING(sample, total, WG_INT64, NULL),
                                     WG_SETTING(sample, shape, WG_INT64_PAIR, NULL),
                                     WG_SETTING(sample, level, WG_NUMBER, NULL),
                                     WG_SETTING(sample, width, WG_POSITIVE, NULL),
                                     WG_SETTING(sample, spacing, WG_PAIR, NULL),
                                     WG_SETTING(sample, ends, WG_TWO, NULL),
                                     WG_SETTING(sample, table, WG_ARRAY, NULL),
                                     {0}};
  return wg_settings_set(&(wg_settings){fields, table}, 1, name, &value);
}

#define NUMBERS(...)                                                                               \
  wgrid_row_major((double[]){__VA_ARGS__}, WGRID_FLOAT64, 1, LENGTH(((double[]){__VA_ARGS__})))

static void each_kind_is_converted(uint64_t seed) {
  (void)seed;
  sample s = defaults;
  CHECK(!set(&s, "is_on", NUMBERS(1)) && s.is_on == 1, "is_on is %d", s.is_on);
  CHECK(!set(&s, "count", (wgrid_array){0}) && s.count == 5, "an absent value changes count");
  CHECK(!set(&s, "count", NUMBERS(1e12)) && s.count == INT_MAX, "count is %d", s.count);
  CHECK(!set(&s, "count", NUMBERS(-1e12)) && s.count == INT_MIN, "count is %d", s.count);
  CHECK(!set(&s, "colour", wgrid_string("BLue")) && s.colour == 2, "colour is %d", s.colour);
  CHECK(!set(&s, "total", NUMBERS(0x1p40)) && s.total == (int64_t)1 << 40, "total is wrong");
  CHECK(!set(&s, "shape", NUMBERS(7)) && s.shape[0] == 7 && s.shape[1] == 7, "shape is wrong");
  CHECK(!set(&s, "shape", NUMBERS(3, 4)) && s.shape[0] == 3 && s.shape[1] == 4, "shape is wrong");
  CHECK(!set(&s, "level", NUMBERS(-HUGE_VAL)) && s.level == -HUGE_VAL, "level is %g", s.level);
  CHECK(!set(&s, "width", NUMBERS(0.25)) && s.width == 0.25, "width is %g", s.width);
  CHECK(!set(&s, "spacing", NUMBERS(0.5)) && s.spacing[0] == 0.5 && s.spacing[1] == 0.5,
        "spacing is %g, %g", s.spacing[0], s.spacing[1]);
  CHECK(!set(&s, "ends", NUMBERS(-1, 3)) && s.ends[0] == -1 && s.ends[1] == 3, "ends are wrong");
  const wgrid_array table = NUMBERS(1, 2, 3);
  CHECK(!set(&s, "table", table) && s.table.data == table.data, "table is not borrowed");
}

static void wrong_values_change_nothing(uint64_t seed) {
  (void)seed;
  const struct {
    const char *name;
    wgrid_array value;
    wgrid_status status;
    const char *advice;
  } cases[] = {{"is_on", NUMBERS(2), WGRID_ERROR_VALUE, "true or false"},
               {"count", NUMBERS(1.5), WGRID_ERROR_VALUE, "whole"},
               {"count", NUMBERS(1, 2), WGRID_ERROR_SHAPE, "one"},
               {"count", wgrid_string("3"), WGRID_ERROR_TYPE, "must"},
               {"colour", wgrid_string("gree"), WGRID_ERROR_VALUE, "\"green\" or \"blue\""},
               {"colour", NUMBERS(1), WGRID_ERROR_TYPE, "\"red\""},
               {"total", NUMBERS(0x1p63), WGRID_ERROR_VALUE, "below"},
               {"shape", NUMBERS(3, 4.5), WGRID_ERROR_VALUE, "whole"},
               {"level", NUMBERS((double)NAN), WGRID_ERROR_VALUE, "a number"},
               {"width", NUMBERS(0), WGRID_ERROR_VALUE, "above zero"},
               {"spacing", NUMBERS(1, 2, 3), WGRID_ERROR_SHAPE, "one or two"},
               {"ends", NUMBERS(1), WGRID_ERROR_SHAPE, "two"},
               {"color", NUMBERS(1), WGRID_ERROR_OPTION, "\"colour\""},
               {"WIDTH", NUMBERS(1), WGRID_ERROR_OPTION, "\"width\""},
               {"spac", NUMBERS(1), WGRID_ERROR_OPTION, "\"spacing\""}};
  unsigned char before[sizeof(sample)];
  sample s = defaults;
  memcpy(before, &s, sizeof s);
  for (int k = 0; k < LENGTH(cases); k++)
    CHECK_REFUSAL(set(&s, cases[k].name, cases[k].value), cases[k].status, cases[k].name,
                  cases[k].advice);
  CHECK(memcmp(before, (unsigned char *)&s, sizeof s) == 0, "a refused value was stored");
}

static void structs_of_other_releases(uint64_t seed) {
  (void)seed;
  sample older = {.ends = {-1, -1}}, full = defaults;
  wg_settings_init(&older, first_size, &defaults, sizeof defaults);
  CHECK(older.size == first_size && older.width == 2, "the older struct lacks its defaults");
  CHECK_STATUS(set(&older, "ends", NUMBERS(1, 2)), WGRID_ERROR_OPTION);
  CHECK(older.ends[0] == -1 && older.ends[1] == -1, "the older struct was overrun");
  CHECK_OK(set(&older, "count", NUMBERS(8)));
  CHECK_OK(wg_settings_adopt("sample", &full, first_size, &older));
  CHECK(full.size == sizeof full && full.count == 8 && full.ends[1] == 9, "adopting mixes them up");
  const size_t wrong_sizes[] = {0, first_size - 1, sizeof full + 8};
  for (int k = 0; k < LENGTH(wrong_sizes); k++) {
    older.size = wrong_sizes[k];
    CHECK_REFUSAL(wg_settings_adopt("sample", &full, first_size, &older), WGRID_ERROR_VALUE,
                  "sample", "size");
  }
}

int main(void) {
  RUN_CASES(sort_is_stable_and_agrees_with_qsort, 200);
  RUN_CASES(each_kind_is_converted, 1);
  RUN_CASES(wrong_values_change_nothing, 1);
  RUN_CASES(structs_of_other_releases, 1);
  return check_finish();
}
