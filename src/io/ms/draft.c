#include "io/ms/draft.h"

#include <math.h>
#include <stdio.h>

#include "io/calendar.h"
#include "io/ms/codes.h"
#include "io/ms/schema.h"
#include "support/array.h"
#include "support/numeric.h"

/* The same value in every row of a column. A shape of zeros is a scalar's. */
typedef struct constant {
  const char *name;
  wg_value_type type;
  const void *value;
  int32_t shape[2];
} constant;

#define INTEGER(name, value)                                                                       \
  {                                                                                                \
    name, WG_INTS, &(int32_t){value}, {                                                            \
      0                                                                                            \
    }                                                                                              \
  }
#define NUMBER(name, value)                                                                        \
  {                                                                                                \
    name, WG_DOUBLES, &(double){value}, {                                                          \
      0                                                                                            \
    }                                                                                              \
  }
#define TEXT(name, value)                                                                          \
  {                                                                                                \
    name, WG_TEXTS, (char[WGRID_NAME_SIZE]){value}, {                                              \
      0                                                                                            \
    }                                                                                              \
  }

/* Creates a subtable and leaves it open. `constants` ends with a NULL name. */
static wgrid_status begin(const wg_ms_draft *draft, const char *name, int64_t rows,
                          const constant *constants) {
  WG_TRY(wg_create_subtable(draft->helper, name, rows, draft->frame));
  for (const constant *each = constants; each->name; each++)
    WG_TRY(wg_fill_rows(wg_subcolumn(draft->helper, each->name, each->type),
                        each->shape[0] ? each->shape : NULL, 0, rows, each->value));
  return WGRID_OK;
}

static wgrid_status put_whole(const wg_ms_draft *draft, const char *name, int64_t rows,
                              const constant *constants) {
  WG_TRY(begin(draft, name, rows, constants));
  return wg_close_table(draft->helper, WG_SUBTABLE);
}

/* A column that holds its rows' own numbers. */
static wgrid_status put_counting(const wg_ms_draft *draft, const char *name, int64_t rows) {
  int32_t *numbers;
  WG_NEW(&draft->writing->arena, numbers, rows);
  for (int32_t row = 0; row < rows; row++)
    numbers[row] = row;
  return wg_put_rows(wg_subcolumn(draft->helper, name, WG_INTS), NULL, 0, rows, numbers);
}

/* An antenna's number is its row, so a number that the observation lacks gets a flagged one. It is
 * put beside another, as programs take the first row for the place of the array. */
static wgrid_status put_antennas(const wg_ms_draft *draft, const wg_station *stations,
                                 int32_t count) {
  wg_arena *arena = &draft->writing->arena;
  double(*positions)[3];
  char(*names)[WGRID_NAME_SIZE];
  uint8_t *flags;
  WG_NEW(arena, positions, count);
  WG_NEW(arena, names, count);
  WG_NEW(arena, flags, count);
  for (int32_t k = count - 1; k >= 0; k--) {
    flags[k] = !stations[k].is_present;
    for (int axis = 0; axis < 3; axis++)
      positions[k][axis] = flags[k] ? positions[k + 1][axis] : stations[k].position[axis];
    (void)snprintf(names[k], WGRID_NAME_SIZE, "A%d", k);
  }
  WG_TRY(begin(draft, "ANTENNA", count,
               (constant[]){TEXT("TYPE", "GROUND-BASED"), TEXT("MOUNT", "ALT-AZ"), {0}}));
  WG_TRY(wg_put_rows(wg_subcolumn(draft->helper, "POSITION", WG_DOUBLES), (int32_t[]){3, 0}, 0,
                     count, positions));
  WG_TRY(wg_put_rows(wg_subcolumn(draft->helper, "NAME", WG_TEXTS), NULL, 0, count, names));
  WG_TRY(wg_put_rows(wg_subcolumn(draft->helper, "STATION", WG_TEXTS), NULL, 0, count, names));
  WG_TRY(wg_put_rows(wg_subcolumn(draft->helper, "FLAG_ROW", WG_BOOLS), NULL, 0, count, flags));
  return wg_close_table(draft->helper, WG_SUBTABLE);
}

/* An interval of 0 stands for all times. */
static wgrid_status put_feeds(const wg_ms_draft *draft, int32_t count) {
  static const char hands[2][2][WGRID_NAME_SIZE] = {{"X", "Y"}, {"R", "L"}};
  const int is_circular = draft->products.codes[0] < 0 && draft->products.codes[0] > WGRID_XX;
  const constant constants[] = {
      {"POLARIZATION_TYPE", WG_TEXTS, hands[is_circular], {2}},
      {"BEAM_OFFSET", WG_DOUBLES, (double[4]){0}, {2, 2}},
      {"POL_RESPONSE", WG_COMPLEXES, (float[8]){1, [6] = 1}, {2, 2}},
      {"RECEPTOR_ANGLE", WG_DOUBLES, (double[]){0, is_circular ? 0 : WG_PI / 2}, {2}},
      INTEGER("NUM_RECEPTORS", 2),
      INTEGER("BEAM_ID", -1),
      INTEGER("SPECTRAL_WINDOW_ID", -1),
      {0}};
  WG_TRY(begin(draft, "FEED", count, constants));
  WG_TRY(put_counting(draft, "ANTENNA_ID", count));
  return wg_close_table(draft->helper, WG_SUBTABLE);
}

static wgrid_status put_polarization(const wg_ms_draft *draft) {
  const int count = draft->products.count, first = wg_corr_type_of(WGRID_RR);
  int32_t types[WGRID_MOST_STOKES], receptors[WGRID_MOST_STOKES][2] = {{0}};
  for (int k = 0; k < count; k++) {
    types[k] = wg_corr_type_of(draft->products.codes[k]);
    receptors[k][0] = types[k] < first ? 0 : (types[k] - first) / 2 % 2;
    receptors[k][1] = types[k] < first ? 0 : (types[k] - first) % 2;
  }
  return put_whole(draft, "POLARIZATION", 1,
                   (constant[]){INTEGER("NUM_CORR", count),
                                {"CORR_TYPE", WG_INTS, types, {count}},
                                {"CORR_PRODUCT", WG_INTS, receptors, {2, count}},
                                {0}});
}

/* `values` has room for three of each channel. */
static wgrid_status put_window(const wg_ms_draft *draft, int64_t window, double *values) {
  const int32_t length = draft->shape[1];
  double *freq = values, *width = freq + length, *step = width + length, total = 0;
  wg_get_line(&draft->writing->obs.freq, window * length, 0, 0, length, freq);
  const int32_t sideband = freq[length - 1] < freq[0] ? -1 : 1;
  for (int32_t k = 0; k < length; k++) {
    total += width[k] = wg_width_of(draft->writing, window * length + k);
    step[k] = sideband * width[k];
  }
  const constant cells[] = {{"CHAN_FREQ", WG_DOUBLES, freq, {length}},
                            {"CHAN_WIDTH", WG_DOUBLES, step, {length}},
                            {"EFFECTIVE_BW", WG_DOUBLES, width, {length}},
                            {"RESOLUTION", WG_DOUBLES, width, {length}},
                            NUMBER("REF_FREQUENCY", freq[0]),
                            NUMBER("TOTAL_BANDWIDTH", total),
                            INTEGER("NET_SIDEBAND", sideband)};
  for (const constant *cell = cells; cell < cells + WG_COUNT(cells); cell++)
    WG_TRY(wg_put_rows(wg_subcolumn(draft->helper, cell->name, cell->type),
                       cell->shape[0] ? cell->shape : NULL, window, 1, cell->value));
  return WGRID_OK;
}

static wgrid_status put_windows(const wg_ms_draft *draft) {
  const int32_t frame = wg_frequency_frame_of(draft->writing->obs.specsys);
  double *values;
  WG_NEW(&draft->writing->arena, values, 3 * (int64_t)draft->shape[1]);
  WG_TRY(begin(
      draft, "SPECTRAL_WINDOW", draft->windows,
      (constant[]){INTEGER("NUM_CHAN", draft->shape[1]), INTEGER("MEAS_FREQ_REF", frame), {0}}));
  for (int64_t window = 0; window < draft->windows; window++)
    WG_TRY(put_window(draft, window, values));
  WG_TRY(wg_close_table(draft->helper, WG_SUBTABLE));
  WG_TRY(begin(draft, "DATA_DESCRIPTION", draft->windows, &(constant){0}));
  WG_TRY(put_counting(draft, "SPECTRAL_WINDOW_ID", draft->windows));
  return wg_close_table(draft->helper, WG_SUBTABLE);
}

static wgrid_status put_field_and_telescope(const wg_ms_draft *draft) {
  const wgrid_observation *obs = &draft->writing->obs;
  const double centre[] = {obs->ra, obs->dec};
  double range[] = {INFINITY, -INFINITY};
  for (int64_t row = 0; row < draft->writing->rows; row++) {
    const double seconds = wg_labels_of(draft->writing, row).time * WG_DAY;
    range[0] = wg_fmin(range[0], seconds);
    range[1] = wg_fmax(range[1], seconds);
  }
  WG_TRY(put_whole(draft, "FIELD", 1,
                   (constant[]){{"PHASE_DIR", WG_DOUBLES, centre, {2, 1}},
                                {"DELAY_DIR", WG_DOUBLES, centre, {2, 1}},
                                {"REFERENCE_DIR", WG_DOUBLES, centre, {2, 1}},
                                {"NAME", WG_TEXTS, obs->object, {0}},
                                INTEGER("SOURCE_ID", -1),
                                NUMBER("TIME", range[0]),
                                {0}}));
  return put_whole(draft, "OBSERVATION", 1,
                   (constant[]){{"TIME_RANGE", WG_DOUBLES, range, {2}},
                                {"TELESCOPE_NAME", WG_TEXTS, obs->telescope, {0}},
                                {0}});
}

wgrid_status wg_put_subtables(const wg_ms_draft *draft) {
  static const char *const empty[] = {"FLAG_CMD", "HISTORY", "POINTING", "PROCESSOR", "STATE"};
  wg_station *stations;
  int32_t count;
  WG_TRY(wg_list_stations(draft->writing, &stations, &count));
  WG_TRY(put_antennas(draft, stations, count));
  WG_TRY(put_feeds(draft, count));
  WG_TRY(put_polarization(draft));
  WG_TRY(put_windows(draft));
  WG_TRY(put_field_and_telescope(draft));
  for (size_t k = 0; k < WG_COUNT(empty); k++)
    WG_TRY(put_whole(draft, empty[k], 0, &(constant){0}));
  return WGRID_OK;
}
