/* Where to cut, and which parts each row falls in. Parts count from 0 here. */
#ifndef WG_DIVISION_H
#define WG_DIVISION_H

#include "partition/profile.h"

enum { WG_MOST_PARTS = 65536 };

typedef struct wg_part {
  double end; /* its |w| in wavelengths lie below this, and from the previous part's */
  double seconds, bytes;
} wg_part;

typedef struct wg_division {
  wgrid_split split;
  int64_t count;
  wg_part *parts;
  double work; /* wg_row_work, summed over every process's rows */
} wg_division;

/* Checks the arguments. `splitting` may be NULL. */
wgrid_status wg_division_init(wg_division *division, wg_arena *arena, int64_t count,
                              const wgrid_splitting *splitting);

/* Settles the split and the parts, given the work and the merged profile. */
wgrid_status wg_divide(wg_division *division, wg_census *census, const wg_profile *profile);

/* The option w_range of a part, within the whole's. */
void wg_part_range(const wg_division *division, int64_t part, const double whole[2],
                   double range[2]);

/* A row's first and last part. Returns 0 if it has none. Rows are taken in order, and
 * `work_before` starts as the work of the processes that come before this one. */
int wg_parts_of_row(const wg_division *division, const wg_census *census, int64_t row,
                    double *work_before, int64_t parts[2]);

#endif
