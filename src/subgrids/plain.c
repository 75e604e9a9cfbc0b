/* slab[u + a, v + b] += tap[b][a] plane[u, v]                                                (3) */
#include "subgrids/plain.h"

void wg_filter_plainly(int to_image, const wg_grid *grid, const wg_filter *filters,
                       wg_plain_pile planes, int64_t half_plane, wg_plain_pile slabs,
                       int64_t slab) {
  const int64_t rise = wg_rise(grid, slab, half_plane), pad = filters[wg_folded(rise)].pad;
  const double complex *middle =
      (const double complex *)filters[wg_folded(rise)].taps + 2 * pad * (pad + 1);
  for (wg_cell cell = {0}; wg_next_cell(planes.tiles, half_plane, &cell);) {
    double complex *own = &planes.cells[cell.index];
    for (int64_t b = -pad; (!to_image || *own != 0) && b <= pad; b++)
      for (int64_t a = -pad; a <= pad; a++) {
        /* Below the slab the response is the conjugate, so the taps are conjugated and mirrored. */
        const int64_t at = b * (2 * pad + 1) + a;
        const double complex tap = rise < 0 ? conj(middle[-at]) : middle[at];
        const int64_t other = wg_find_cell(slabs.tiles, slab, cell.u + a + WG_SLAB_MARGIN,
                                           cell.v + b + WG_SLAB_MARGIN);
        if (other >= 0 && to_image)
          slabs.cells[other] += tap * *own;
        else if (other >= 0)
          *own += conj(tap) * slabs.cells[other];
      }
  }
}
