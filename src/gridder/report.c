/* What a gridder tells of itself. */
#include <inttypes.h>
#include <math.h>

#include "gridder/gridder.h"
#include "support/numeric.h"

int64_t wg_gridder_bytes(const wg_gridder *gridder) {
  return gridder->point_arena.bytes + gridder->arena.bytes;
}

static double occupied_planes(const wg_tiles *tiles) {
  double planes = 0;
  for (int64_t plane = tiles->first_plane; plane < tiles->end_plane; plane++)
    planes += wg_plane(tiles, plane + 1)->tiles_before > wg_plane(tiles, plane)->tiles_before;
  return planes;
}

/* Those that the buckets reach lie between the nearest and the farthest. */
static double planes_spanned(const wg_index *index) {
  int64_t first = INT64_MAX, end = 0, planes[2];
  for (int64_t k = 0; k < index->bucket_count; k++) {
    wg_planes_of(index->grid, &index->buckets[k], planes);
    first = wg_min(first, planes[0]);
    end = wg_max(end, planes[1]);
  }
  return (double)wg_max(end - first, 0);
}

wg_gridder_figures wg_gridder_describe(const wg_gridder *gridder) {
  const wg_choice *choice = &gridder->choice;
  wg_gridder_figures figures = {.grid = {(double)choice->size[0], (double)choice->size[1]},
                                .support = choice->kernel->support,
                                .sigma = choice->sigma,
                                .w_support = choice->w_kernel ? choice->w_kernel->support : 0,
                                .w_sigma = choice->w_kernel ? choice->w_kernel->sigma : 0};
  for (int64_t k = 0; k < gridder->sweep_count; k++) {
    const double transformed = occupied_planes(&gridder->sweeps[k].tiles);
    figures.slabs = wg_fmax(transformed, figures.slabs);
    figures.planes =
        wg_fmax(gridder->subgrids ? planes_spanned(&gridder->sweeps[k].index) : transformed,
                figures.planes);
    figures.points += (double)gridder->sweeps[k].index.count;
  }
  return figures;
}

static void report_refinement(const wgrid_callbacks *callbacks, const wg_refinement *refinement,
                              const wg_index *index, int64_t batch) {
  int64_t points = 0;
  for (const wg_bucket *bucket = index->buckets; bucket < index->buckets + index->bucket_count;
       bucket++)
    points += wg_refining_gain(refinement, bucket) > 0 ? bucket->points : 0;
  wg_log(callbacks, WGRID_REPORT,
         "batch %" PRId64 ": %" PRId64 " points on the fine buffer, with support %d and error %.2g",
         batch + 1, points, refinement->fine.kernel.support, refinement->error);
}

void wg_gridder_report(const wgrid_callbacks *callbacks, const wg_gridder *gridder) {
  const wg_choice *choice = &gridder->choice;
  wg_log(callbacks, WGRID_REPORT,
         "plan: kernel errors %.2g and %.2g along w; FFTs by %s; predicted on one thread: channels "
         "%.3g s, spread %.3g, planes %.3g, image %.3g, and %s",
         choice->kernel->error, choice->w_kernel ? choice->w_kernel->error : 0,
         gridder->planes.axes[0].fft.passes ? "radix passes" : "FFTW", choice->seconds[WG_CHANNELS],
         choice->seconds[WG_SPREAD], choice->seconds[WG_PLANES], choice->seconds[WG_IMAGE],
         wg_format_bytes(choice->bytes).text);
  for (int64_t k = 0; k < gridder->sweep_count; k++) {
    const wg_sweep *sweep = &gridder->sweeps[k];
    const wg_half *end = wg_plane(&sweep->tiles, sweep->tiles.end_plane);
    wg_log(
        callbacks, WGRID_REPORT,
        "batch %" PRId64 ": %" PRId64 " points as %" PRId64 " %s in %" PRId64 " buckets; %" PRId64
        " ribbons of %" PRId64 " tiles, %" PRId64 " of them live; %" PRId64 " %s",
        k + 1, sweep->index.count, sweep->index.records, sweep->index.dots ? "dots" : "stretches",
        sweep->index.bucket_count, end->ribbons_before, end->tiles_before, sweep->tiles.capacity,
        sweep->step_count, sweep->is_windowed ? "windows" : "steps");
    if (gridder->spreader.refinement)
      report_refinement(callbacks, gridder->spreader.refinement, &sweep->index, k);
    if (gridder->subgrids)
      wg_log(callbacks, WGRID_REPORT,
             "batch %" PRId64 ": blocks of %" PRId64 " cells; %" PRId64
             " columns of %.0f planes in all, on subgrids of %.0f; %" PRId64 " filters; %.0f slabs",
             k + 1, gridder->subgrids->block, gridder->columns[k].count, gridder->columns[k].planes,
             sqrt(gridder->columns[k].cells / wg_fmax(gridder->columns[k].planes, 1)),
             gridder->subgrids->filter_count, occupied_planes(&sweep->tiles));
  }
}
