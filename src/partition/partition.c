/* The partitioner, for a caller that holds all the rows. */
#include "partition/division.h"
#include "records/results.h"
#include "support/array.h"

static wgrid_status make_arrays(wgrid_parts *parts, const wg_census *census, int64_t count) {
  const wgrid_callbacks *callbacks = &census->options->callbacks;
  const int64_t rows = census->samples->rows;
  void **storage = &parts->storage;
  WG_TRY(wg_result_array(callbacks, storage, "first", WGRID_INT32, rows, 1, &parts->first));
  WG_TRY(wg_result_array(callbacks, storage, "last", WGRID_INT32, rows, 1, &parts->last));
  WG_TRY(wg_result_array(callbacks, storage, "w_range", WGRID_FLOAT64, count, 2, &parts->w_range));
  if (parts->w_range.type != WGRID_FLOAT64)
    return wg_fail(WGRID_ERROR_TYPE, "the allocate callback changed the type of w_range; rounding "
                                     "it would move samples between parts");
  WG_TRY(wg_result_array(callbacks, storage, "cost", WGRID_FLOAT64, count, 1, &parts->cost));
  return wg_result_array(callbacks, storage, "memory", WGRID_FLOAT64, count, 1, &parts->memory);
}

static wgrid_status write_parts(wgrid_parts *parts, wg_census *census,
                                const wg_division *division) {
  parts->split = division->split;
  for (int64_t part = 0; part < division->count; part++) {
    double range[2];
    wg_part_range(division, part, census->options->w_range, range);
    wg_set_line(&parts->w_range, part, 0, 1, 2, range);
    wg_set(&parts->cost, part, 0, 0, 0);
    wg_set(&parts->memory, part, 0, 0, 0);
  }
  double work_before = 0;
  for (int64_t row = 0, previous = -1; row < census->samples->rows; row++) {
    WG_TRY(wg_census_poll(census, row));
    int64_t ends[2] = {-1, -1};
    const int is_active = wg_parts_of_row(division, census, row, &work_before, ends);
    wg_set(&parts->first, row, 0, (double)(ends[0] + 1), 0);
    wg_set(&parts->last, row, 0, (double)(ends[1] + 1), 0);
    /* A part without rows costs nothing. */
    for (int64_t part = ends[0] + (ends[0] == previous); is_active && part <= ends[1]; part++) {
      wg_set(&parts->cost, part, 0, division->parts[part].seconds, 0);
      wg_set(&parts->memory, part, 0, division->parts[part].bytes, 0);
      previous = part;
    }
  }
  return WGRID_OK;
}

static wgrid_status divide_census(wg_census *census, wg_division *division, wgrid_parts *parts) {
  wg_profile profile;
  WG_TRY(wg_census_work(census, &division->work));
  WG_TRY(wg_profile_rows(&profile, census, division->count, (double)division->count,
                         census->samples->longest));
  WG_TRY(wg_divide(division, census, &profile));
  WG_TRY(make_arrays(parts, census, division->count));
  return write_parts(parts, census, division);
}

wgrid_status wgrid_partition(const wgrid_array *uvw, const wgrid_array *freq,
                             const wgrid_field *field, int64_t count,
                             const wgrid_splitting *splitting, const wgrid_options *options,
                             wgrid_parts *parts) {
  if (!parts || parts->size != sizeof *parts)
    return wg_fail(WGRID_ERROR_VALUE,
                   "parts is NULL or has the wrong size: set parts.size to sizeof parts");
  *parts = (wgrid_parts){.size = sizeof *parts};
  wg_census census = {0};
  wg_division division;
  wgrid_status status = wg_division_init(&division, &census.arena, count, splitting);
  if (status == WGRID_OK)
    status = wg_census_take(&census, uvw, freq, field, options);
  if (status == WGRID_OK)
    status = divide_census(&census, &division, parts);
  wg_census_end(&census);
  if (status != WGRID_OK)
    wgrid_parts_free(parts);
  return status;
}

void wgrid_parts_free(wgrid_parts *parts) {
  if (!parts || parts->size != sizeof *parts)
    return;
  if (parts->storage)
    wg_arena_free(parts->storage);
  *parts = (wgrid_parts){.size = sizeof *parts};
}
