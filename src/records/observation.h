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

/* Uninitialised uvw, freq, vis, wgt, mask, time, antenna1 and antenna2, with a slice for each of
 * obs->stokes. `vis_type` is complex, and wgt has its precision. Checks the total memory first. */
wgrid_status wg_observation_allocate(const wgrid_callbacks *callbacks, int64_t rows,
                                     int64_t channels, wgrid_type vis_type, wgrid_observation *obs);

/* Uninitialised antennas and antenna_numbers. */
wgrid_status wg_antennas_allocate(const wgrid_callbacks *callbacks, int64_t count,
                                  wgrid_observation *obs);

#endif
