/* wgrid: the wide-field measurement operator of radio interferometry.
 *
 *   vis[r,c] = wgt[r,c] sum_ij image[i,j] / n exp(-2 pi i (u l + v m - w (n - 1)))
 *
 * with (u, v, w) = uvw[r] freq[c] / 299792458, l = center[0] + (i - floor(nx / 2)) pixsize[0],
 * m likewise and n = sqrt(1 - l^2 - m^2).
 *
 * The library never prints, exits or aborts. A struct that starts with `size` grows only at its
 * end: set it up with its `_init` function, or zero it and set `size` where it has none.
 *
 * SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef WGRID_H
#define WGRID_H

#include "wgrid/base.h"
#include "wgrid/files.h"
#include "wgrid/fits.h"
#include "wgrid/imaging.h"
#include "wgrid/observation.h"
#include "wgrid/operator.h"
#include "wgrid/partition.h"
#include "wgrid/simulate.h"
#include "wgrid/sky_image.h"

#endif
