#include "io/ms/schema.h"

#include <stdio.h>
#include <string.h>

#include "support/numeric.h"

enum { MOST_COLUMNS = 32 };

/* clang-format off */
#define SCALAR(text, kind) {.name = #text, .type = WG_##kind}
#define ARRAY(text, kind, axes) {.name = #text, .type = WG_##kind, .dimensions = (axes)}
#define QUANTITY(text, axes, units) {#text, WG_DOUBLES, axes, .unit = #units}
#define MEASURE(text, axes, length, units, kind, ref) \
  {#text, WG_DOUBLES, axes, {length}, #units, #kind, ref}
#define EPOCH(text) MEASURE(text, 0, 0, s, epoch, "UTC")
#define POSITION(text) MEASURE(text, 1, 3, m, position, "ITRF")
#define DIRECTION(text, axes) MEASURE(text, axes, 0, rad, direction, "J2000")

static const wg_column_plan main_table[] = {
    MEASURE(UVW, 1, 3, m, uvw, "J2000"), ARRAY(FLAG_CATEGORY, BOOLS, 3), SCALAR(ANTENNA1, INTS),
    SCALAR(ANTENNA2, INTS), SCALAR(ARRAY_ID, INTS), SCALAR(DATA_DESC_ID, INTS),
    QUANTITY(EXPOSURE, 0, s), SCALAR(FEED1, INTS), SCALAR(FEED2, INTS), SCALAR(FIELD_ID, INTS),
    SCALAR(FLAG_ROW, BOOLS), QUANTITY(INTERVAL, 0, s), SCALAR(OBSERVATION_ID, INTS),
    SCALAR(PROCESSOR_ID, INTS), SCALAR(SCAN_NUMBER, INTS), SCALAR(STATE_ID, INTS), EPOCH(TIME),
    EPOCH(TIME_CENTROID), ARRAY(WEIGHT, FLOATS, 1), ARRAY(SIGMA, FLOATS, 1), ARRAY(FLAG, BOOLS, 2),
    ARRAY(WEIGHT_SPECTRUM, FLOATS, 2)};

static const wg_column_plan antenna[] = {
    POSITION(OFFSET), POSITION(POSITION), SCALAR(TYPE, TEXTS), QUANTITY(DISH_DIAMETER, 0, m),
    SCALAR(FLAG_ROW, BOOLS), SCALAR(MOUNT, TEXTS), SCALAR(NAME, TEXTS), SCALAR(STATION, TEXTS)};

static const wg_column_plan data_description[] = {
    SCALAR(FLAG_ROW, BOOLS), SCALAR(POLARIZATION_ID, INTS), SCALAR(SPECTRAL_WINDOW_ID, INTS)};

static const wg_column_plan feed[] = {
    POSITION(POSITION), DIRECTION(BEAM_OFFSET, 2), ARRAY(POLARIZATION_TYPE, TEXTS, 1),
    ARRAY(POL_RESPONSE, COMPLEXES, 2), QUANTITY(RECEPTOR_ANGLE, 1, rad), SCALAR(ANTENNA_ID, INTS),
    SCALAR(BEAM_ID, INTS), SCALAR(FEED_ID, INTS), QUANTITY(INTERVAL, 0, s),
    SCALAR(NUM_RECEPTORS, INTS), SCALAR(SPECTRAL_WINDOW_ID, INTS), EPOCH(TIME)};

static const wg_column_plan field[] = {
    DIRECTION(DELAY_DIR, 2), DIRECTION(PHASE_DIR, 2), DIRECTION(REFERENCE_DIR, 2),
    SCALAR(CODE, TEXTS), SCALAR(FLAG_ROW, BOOLS), SCALAR(NAME, TEXTS), SCALAR(NUM_POLY, INTS),
    SCALAR(SOURCE_ID, INTS), EPOCH(TIME)};

static const wg_column_plan flag_cmd[] = {
    SCALAR(APPLIED, BOOLS), SCALAR(COMMAND, TEXTS), QUANTITY(INTERVAL, 0, s), SCALAR(LEVEL, INTS),
    SCALAR(REASON, TEXTS), SCALAR(SEVERITY, INTS), EPOCH(TIME), SCALAR(TYPE, TEXTS)};

static const wg_column_plan history[] = {
    ARRAY(APP_PARAMS, TEXTS, 1), ARRAY(CLI_COMMAND, TEXTS, 1), SCALAR(APPLICATION, TEXTS),
    SCALAR(MESSAGE, TEXTS), SCALAR(OBJECT_ID, INTS), SCALAR(OBSERVATION_ID, INTS),
    SCALAR(ORIGIN, TEXTS), SCALAR(PRIORITY, TEXTS), EPOCH(TIME)};

static const wg_column_plan observation[] = {
    MEASURE(TIME_RANGE, 1, 2, s, epoch, "UTC"), ARRAY(LOG, TEXTS, 1), ARRAY(SCHEDULE, TEXTS, 1),
    SCALAR(FLAG_ROW, BOOLS), SCALAR(OBSERVER, TEXTS), SCALAR(PROJECT, TEXTS), EPOCH(RELEASE_DATE),
    SCALAR(SCHEDULE_TYPE, TEXTS), SCALAR(TELESCOPE_NAME, TEXTS)};

static const wg_column_plan pointing[] = {
    DIRECTION(DIRECTION, 2), SCALAR(ANTENNA_ID, INTS), QUANTITY(INTERVAL, 0, s),
    SCALAR(NAME, TEXTS), SCALAR(NUM_POLY, INTS), DIRECTION(TARGET, -1), EPOCH(TIME),
    EPOCH(TIME_ORIGIN), SCALAR(TRACKING, BOOLS)};

static const wg_column_plan polarization[] = {
    ARRAY(CORR_TYPE, INTS, 1), ARRAY(CORR_PRODUCT, INTS, 2), SCALAR(FLAG_ROW, BOOLS),
    SCALAR(NUM_CORR, INTS)};

static const wg_column_plan processor[] = {
    SCALAR(FLAG_ROW, BOOLS), SCALAR(MODE_ID, INTS), SCALAR(TYPE, TEXTS), SCALAR(TYPE_ID, INTS),
    SCALAR(SUB_TYPE, TEXTS)};

static const wg_column_plan spectral_window[] = {
    SCALAR(MEAS_FREQ_REF, INTS), MEASURE(CHAN_FREQ, 1, 0, Hz, frequency, ""),
    MEASURE(REF_FREQUENCY, 0, 0, Hz, frequency, ""), QUANTITY(CHAN_WIDTH, 1, Hz),
    QUANTITY(EFFECTIVE_BW, 1, Hz), QUANTITY(RESOLUTION, 1, Hz), SCALAR(FLAG_ROW, BOOLS),
    SCALAR(FREQ_GROUP, INTS), SCALAR(FREQ_GROUP_NAME, TEXTS), SCALAR(IF_CONV_CHAIN, INTS),
    SCALAR(NAME, TEXTS), SCALAR(NET_SIDEBAND, INTS), SCALAR(NUM_CHAN, INTS),
    QUANTITY(TOTAL_BANDWIDTH, 0, Hz)};

static const wg_column_plan state[] = {
    QUANTITY(CAL, 0, K), SCALAR(FLAG_ROW, BOOLS), QUANTITY(LOAD, 0, K), SCALAR(OBS_MODE, TEXTS),
    SCALAR(REF, BOOLS), SCALAR(SIG, BOOLS), SCALAR(SUB_SCAN, INTS)};

#define TABLE(name, columns) {#name, columns, WG_COUNT(columns)}
static const struct subtable {
  const char *name;
  const wg_column_plan *columns;
  size_t count;
} subtables[] = {
    TABLE(ANTENNA, antenna), TABLE(DATA_DESCRIPTION, data_description), TABLE(FEED, feed),
    TABLE(FIELD, field), TABLE(FLAG_CMD, flag_cmd), TABLE(HISTORY, history),
    TABLE(OBSERVATION, observation), TABLE(POINTING, pointing), TABLE(POLARIZATION, polarization),
    TABLE(PROCESSOR, processor), TABLE(SPECTRAL_WINDOW, spectral_window), TABLE(STATE, state)};
/* clang-format on */

static void copy_plans(const wg_column_plan *from, size_t count, const char *frame,
                       wg_column_plan *to) {
  for (size_t k = 0; k < count; k++) {
    to[k] = from[k];
    if (strcmp(to[k].frame, "J2000") == 0)
      (void)snprintf(to[k].frame, sizeof to[k].frame, "%s", frame);
  }
}

wgrid_status wg_create_subtable(wg_helper *helper, const char *name, int64_t rows,
                                const char *frame) {
  const struct subtable *table = subtables;
  while (table + 1 < subtables + WG_COUNT(subtables) && strcmp(table->name, name) != 0)
    table++;
  wg_column_plan plans[MOST_COLUMNS];
  copy_plans(table->columns, table->count, frame, plans);
  return wg_create_table(helper, WG_SUBTABLE, name, rows, plans, table->count);
}

wg_column_plan wg_visibility_plan(const char *name, const int32_t shape[2]) {
  wg_column_plan plan = {.type = WG_COMPLEXES, .dimensions = 2, .shape = {shape[0], shape[1]}};
  (void)snprintf(plan.name, sizeof plan.name, "%s", name);
  return plan;
}

wgrid_status wg_create_main_table(wg_helper *helper, const char *path, int64_t rows,
                                  const int32_t shape[2], const char *frame, const char *second) {
  wg_column_plan plans[MOST_COLUMNS];
  size_t count = WG_COUNT(main_table);
  copy_plans(main_table, count, frame, plans);
  for (wg_column_plan *plan = plans; plan < plans + count; plan++)
    for (int axis = 0; plan->type != WG_DOUBLES && plan->dimensions <= 2 && axis < plan->dimensions;
         axis++)
      plan->shape[axis] = shape[axis];
  plans[count++] = wg_visibility_plan("DATA", shape);
  if (second)
    plans[count++] = wg_visibility_plan(second, shape);
  return wg_create_table(helper, WG_MAIN, path, rows, plans, count);
}

int wg_is_reserved_column(const char *name) {
  for (size_t k = 0; k < WG_COUNT(main_table); k++)
    if (strcmp(name, main_table[k].name) == 0)
      return 1;
  return strcmp(name, "FLOAT_DATA") == 0 || strcmp(name, "SIGMA_SPECTRUM") == 0 ||
         strcmp(name, "IMAGING_WEIGHT") == 0;
}
