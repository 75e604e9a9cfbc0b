#include "io/uvfits/stations.h"

#ifdef WGRID_HAVE_CFITSIO

#include <math.h>

#include "io/cfitsio.h"

static const char *const keys[] = {"ARRAYX", "ARRAYY", "ARRAYZ", "XYZHAND", "FRAME", NULL};

/* Metres. A position nearer its origin than this is not geocentric. */
static const double local_reach = 6e6;

typedef struct antenna_table {
  double *positions, *numbers; /* may be NULL */
  double centre[3];
  char hand[WGRID_NAME_SIZE], frame[WGRID_NAME_SIZE];
} antenna_table;

static wgrid_status read_table(wg_header *header, void *context) {
  antenna_table *table = context;
  for (int axis = 0; axis < 3; axis++)
    table->centre[axis] = wg_key_number(header, keys[axis], 0, 0);
  wg_key_text(header, "XYZHAND", 0, table->hand);
  wg_key_text(header, "FRAME", 0, table->frame);
  WG_TRY(wg_column_numbers(header, "STABXYZ", 3, &table->positions));
  return wg_column_numbers(header, "NOSTA", 1, &table->numbers);
}

static int is_geocentric(const double position[3]) {
  return hypot(hypot(position[0], position[1]), position[2]) > local_reach;
}

/* Before XYZHAND, AIPS gave VLBI stations with y to the west, and CASA marked that in FRAME. */
static int is_left_handed(const wg_group_layout *layout, const antenna_table *table) {
  if (table->hand[0] || is_geocentric(table->centre))
    return wg_same_name(table->hand, "LEFT");
  return wg_is_written_by(layout, "AIPS") ||
         (wg_is_written_by(layout, "CASA") && !wg_same_name(table->frame, "ITRF"));
}

/* Offsets from the array's centre have x in its meridian. CASA turns them so only for the VLA. */
static double turn_of(const wg_group_layout *layout, const antenna_table *table) {
  const int is_turned = !wg_is_written_by(layout, "CASA") || wg_same_name(layout->telescope, "VLA");
  return is_turned ? atan2(table->centre[1], table->centre[0]) : 0;
}

static void make_geocentric(const wg_group_layout *layout, const antenna_table *table, double *at) {
  if (is_left_handed(layout, table))
    at[1] = -at[1];
  if (is_geocentric(at))
    return;
  const double turn = turn_of(layout, table), x = at[0], y = at[1];
  at[0] = table->centre[0] + x * cos(turn) - y * sin(turn);
  at[1] = table->centre[1] + x * sin(turn) + y * cos(turn);
  at[2] += table->centre[2];
}

/* Each subarray numbers its antennas anew, so one list cannot serve several. The visibilities do
 * not need the table, so a damaged one only leaves the positions unknown. */
wgrid_status wg_read_stations(wg_uvfits *reader) {
  const wg_unit *unit = &reader->contents.antennas;
  antenna_table table = {0};
  if (reader->contents.subarrays != 1)
    return WGRID_OK;
  const wgrid_status status = wg_with_keys(&reader->input, unit, keys, read_table, &table);
  if (status != WGRID_OK || !table.positions || !table.numbers)
    return status == WGRID_ERROR_FILE ? WGRID_OK : status;
  for (int64_t row = 0; row < unit->length[2]; row++)
    make_geocentric(&reader->layout, &table, table.positions + 3 * row);
  return wg_store_antennas(reader->reading, unit->length[2], table.positions, table.numbers);
}

#endif
