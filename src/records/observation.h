/* Checking, slicing and allocating the arrays of an observation. Inputs have been adopted. */
#ifndef WG_RECORDS_OBSERVATION_H
#define WG_RECORDS_OBSERVATION_H

#include "records/results.h"
#include "records/stokes.h"

/* Slice number `slice`, from 0, of an array whose slices have `columns` columns each. */
wgrid_array wg_slice_of(const wgrid_array *array, int64_t columns, int64_t slice);

/* The observation of one Stokes parameter, as views. Its uvw is rows x 3, its freq a column, and
 * its vis, wgt and mask are each rows x channels or absent. Checks types and shapes, not values. */
wgrid_status wg_observation_slice(const wgrid_observation *obs, int slice, wgrid_observation *one);

/* The same for every slice: `slices` has room for WGRID_MOST_STOKES. Refuses an absent vis. */
wgrid_status wg_observation_slices(const wgrid_observation *obs, wgrid_observation *slices);

/* An optional member as a column. It comes out absent unless it is a real vector of `length`:
 * people take rows or channels by hand, and leave the members that they do not need. */
wgrid_array wg_optional_column(const wgrid_array *array, int64_t length);

/* obs->antennas as n x 3, or absent; and the number of one of its rows. */
wgrid_array wg_antenna_positions(const wgrid_observation *obs);
double wg_antenna_number(const wgrid_observation *obs, int64_t row);

/* Uninitialised uvw, freq, vis, wgt, mask, time, antenna1 and antenna2, with a slice for each of
 * obs->stokes. `vis_type` is complex, and wgt has its precision. Checks the total memory first. */
wgrid_status wg_observation_allocate(const wgrid_callbacks *callbacks, int64_t rows,
                                     int64_t channels, wgrid_type vis_type, wgrid_observation *obs);

/* Uninitialised antennas and antenna_numbers. */
wgrid_status wg_antennas_allocate(const wgrid_callbacks *callbacks, int64_t count,
                                  wgrid_observation *obs);

#endif
