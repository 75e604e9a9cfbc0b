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
  return wg_radius(position) > local_reach;
}

/* Before XYZHAND, AIPS gave VLBI stations with y to the west, and CASA marked that in FRAME. */
static int is_left_handed(const wg_group_layout *layout, const antenna_table *table) {
  if (table->hand[0] || is_geocentric(table->centre))
    return wg_same_name(table->hand, "LEFT");
  return wg_is_written_by(layout, "AIPS") ||
         (wg_is_written_by(layout, "CASA") && !wg_same_name(table->frame, "ITRF"));
}

static void make_geocentric(const antenna_table *table, double turn, const double *stored,
                            double *at) {
  const double x = stored[0], y = stored[1];
  const int is_offset = !is_geocentric(stored);
  at[0] = is_offset ? table->centre[0] + x * cos(turn) - y * sin(turn) : x;
  at[1] = is_offset ? table->centre[1] + x * sin(turn) + y * cos(turn) : y;
  at[2] = is_offset ? table->centre[2] + stored[2] : stored[2];
}

/* From the lowest antenna to the highest, in metres. */
static double relief(const antenna_table *table, int64_t rows, double turn) {
  double low = INFINITY, high = 0;
  for (int64_t row = 0; row < rows; row++) {
    double at[3];
    make_geocentric(table, turn, table->positions + 3 * row, at);
    low = fmin(low, wg_radius(at));
    high = fmax(high, wg_radius(at));
  }
  return high - low;
}

/* Offsets from the array's centre should have x in its meridian, but CASA turns them so only for
 * the VLA, and pyuvdata passes CASA's ORIGIN on. A wrong turn shows, as it tilts the array. */
static double turn_of(const wg_group_layout *layout, const antenna_table *table, int64_t rows) {
  const double longitude = atan2(table->centre[1], table->centre[0]);
  const double turned = relief(table, rows, longitude), plain = relief(table, rows, 0);
  const int is_expected =
      !wg_is_written_by(layout, "CASA") || wg_same_name(layout->telescope, "VLA");
  return (is_expected ? !(2 * plain < turned) : 2 * turned < plain) ? longitude : 0;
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
  const int64_t rows = unit->length[2];
  for (int64_t row = 0; row < rows && is_left_handed(&reader->layout, &table); row++)
    table.positions[3 * row + 1] *= -1;
  const double turn = turn_of(&reader->layout, &table, rows);
  for (int64_t row = 0; row < rows; row++)
    make_geocentric(&table, turn, table.positions + 3 * row, table.positions + 3 * row);
  return wg_store_antennas(reader->reading, rows, table.positions, table.numbers);
}

#endif
