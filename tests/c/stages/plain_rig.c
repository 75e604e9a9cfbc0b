#include "plain_rig.h"

#include "planes/plain.h"
#include "scratch.h"
#include "spread/plain.h"
#include "subgrids/plain.h"

static int64_t cells_of(const wg_tiles *tiles) {
  return wg_plane(tiles, tiles->end_plane)->tiles_before * WG_TILE_CELLS;
}

double plain_work(const rig *r, stage which) {
  const wg_gridder *gridder = r->gridder;
  const wg_grid *grid = &gridder->grid;
  double work = 0;
  for (int64_t k = 0; k < gridder->sweep_count; k++) {
    const wg_sweep *sweep = &gridder->sweeps[k];
    const double waves =
        20 * (double)(wg_slab_cells(grid, 0) + wg_slab_cells(grid, 1) + 2 * sweep->tiles.end_plane);
    if (which == PLANES)
      work += (double)gridder->points.sky->visible * ((double)cells_of(&sweep->tiles) + waves);
    else
      work += (double)sweep->index.count * grid->kernel.support * grid->kernel.support *
              (grid->w_kernel.support + 1);
    if (which == SPREAD && gridder->subgrids) {
      const double width = 2 * (double)r->subgrids->filters[r->subgrids->filter_count - 1].pad;
      work += gridder->columns[k].planes * 4 * WG_TILE_CELLS * width * width;
    }
  }
  return work;
}

/* One batch's points, between their values and a pile of planes. */
typedef struct point_pass {
  const wg_sweep *sweep;
  const wg_refinement *refinement;
  int to_image;
  double complex *values;
  wg_plain_pile planes;
  int64_t slab; /* with subgrids, only the points of this half slab pass */
} point_pass;

static int has_met_tie;

/* Whether a point lies on the edge between two footprints, to the rounding of a narrow dot. */
static int is_tie(const wg_grid *grid, const wg_sky *sky, const double uvw[3]) {
  const double cells = 2 * WG_NARROW_UNIT;
  wg_footprint moved[2];
  for (int side = 0; side < 2; side++) {
    double near[3];
    for (int axis = 0; axis < 3; axis++)
      near[axis] = uvw[axis] + (side ? cells : -cells) *
                                   (axis < 2 ? 1 / (sky->pixsize[axis] * (double)grid->size[axis])
                                             : grid->w_step);
    moved[side] = wg_find_footprint(grid, sky, near);
  }
  return moved[0].is_mirrored != moved[1].is_mirrored ||
         memcmp(moved[0].first, moved[1].first, sizeof moved[0].first) != 0;
}

static void refine(wg_footprint *point, const point_pass *pass) {
  const wg_index *index = &pass->sweep->index;
  for (const wg_bucket *bucket = index->buckets; bucket < index->buckets + index->bucket_count;
       bucket++)
    if (bucket->tile[0] == point->first[0] / WG_TILE &&
        bucket->tile[1] == point->first[1] / WG_TILE && bucket->half_plane == point->first[2]) {
      wg_refine_footprint(point, pass->refinement, bucket);
      return;
    }
}

static void pass_row(const point_pass *pass, int64_t row) {
  const wg_index *index = &pass->sweep->index;
  wg_track track;
  wg_read_tracks(index->points, index->batch, row, 1, &track);
  const wg_class *row_class = &index->points->classes[track.class_index];
  for (wg_span span = {0}; wg_next_span(index->points, row, row_class, &span);)
    for (int64_t node = span.first; node < span.end; node++) {
      const double per_metre = row_class->freq[node] / WG_LIGHT_SPEED;
      const double uvw[3] = {track.uvw[0] * per_metre, track.uvw[1] * per_metre,
                             track.uvw[2] * per_metre};
      wg_footprint point = wg_find_footprint(index->grid, index->points->sky, uvw);
      if (pass->refinement)
        refine(&point, pass);
      has_met_tie |= is_tie(index->grid, index->points->sky, uvw);
      double complex *value = pass->values + wg_value_index(&track, row_class->nodes, node);
      if (index->grid->slab_planes &&
          wg_slab_of(index->grid, &(wg_bucket){.half_plane = (int32_t)point.first[2]}) !=
              pass->slab)
        continue;
      if (pass->to_image)
        wg_spread_plainly(&point, *value, pass->planes.tiles, pass->planes.cells);
      else
        *value = wg_interpolate_plainly(&point, pass->planes.tiles, pass->planes.cells);
    }
}

static void pass_points(const point_pass *pass) {
  const wg_index *index = &pass->sweep->index;
  const int64_t rows = index->points->block_rows;
  for (int64_t row = index->batch.first_block * rows;
       row < wg_min(index->batch.end_block * rows, index->points->samples->rows); row++)
    pass_row(pass, row);
}

/* The planes are never stored with subgrids, so they are mapped here. A plane between two slabs
 * takes its turn in each. */
static void pass_points_and_planes(const rig *r, point_pass pass) {
  const wg_plain_pile slabs = pass.planes;
  const wg_grid *grid = &r->gridder->grid;
  wg_arena arena = {0};
  wg_run run;
  wg_run_begin(&run, &(wgrid_callbacks){0}, 0, 1);
  wg_sweep unfiltered = {.index = pass.sweep->index};
  const wg_tiles *tiles = &unfiltered.tiles;
  const int is_mapped = wg_map_tiles(&unfiltered, &arena, &run) == WGRID_OK;
  pass.planes =
      (wg_plain_pile){tiles, is_mapped ? scratch(cells_of(tiles), sizeof *slabs.cells) : NULL};
  for (pass.slab = -slabs.tiles->end_plane; is_mapped && pass.slab < slabs.tiles->end_plane;
       pass.slab++) {
    if (!wg_find_half(slabs.tiles, pass.slab))
      continue;
    memset(pass.planes.cells, 0, (size_t)cells_of(tiles) * sizeof *slabs.cells);
    if (pass.to_image)
      pass_points(&pass);
    for (int64_t half = -tiles->end_plane; half < tiles->end_plane; half++)
      if (wg_folded(wg_rise(grid, pass.slab, half)) < r->subgrids->filter_count)
        wg_filter_plainly(pass.to_image, grid, r->subgrids->filters, pass.planes, half, slabs,
                          pass.slab);
    if (!pass.to_image)
      pass_points(&pass);
  }
  wg_arena_free(&arena);
}

static void pass_pixels(const rig *r, int to_image, wg_plain_pile slabs, matrix image) {
  const wg_grid *grid = &r->gridder->grid;
  const wg_sky *sky = r->gridder->points.sky;
  double complex *const waves[2] = {scratch(wg_slab_cells(grid, 0), sizeof **waves),
                                    scratch(wg_slab_cells(grid, 1), sizeof **waves)};
  for (int64_t k = 0; k < image.rows * image.columns; k++) {
    const int64_t i = k / image.columns, j = k % image.columns;
    const double correction = wg_correct_plainly(grid, sky, i, j);
    double working = to_image ? 0 : image.at[k] * correction;
    if (correction != 0)
      wg_transform_plainly(to_image, grid, sky, slabs.tiles, slabs.cells, i, j, &working, waves);
    if (to_image)
      image.at[k] += working * correction;
  }
}

matrix plain_apply(const rig *r, stage which, direction way, matrix input) {
  const int to_image = way == ADJOINT;
  const matrix output = rig_new_side(r, which, to_image);
  matrix_fill(output, 0);
  has_met_tie = 0;
  const matrix near = to_image ? input : output, far = to_image ? output : input; /* the samples */
  double complex *cells = (double complex *)(which == SPREAD ? far : near).at;
  for (int64_t k = 0; k < r->gridder->sweep_count; k++) {
    const wg_sweep *sweep = &r->gridder->sweeps[k];
    const wg_plain_pile slabs = {&sweep->tiles, cells};
    const int64_t first_value = r->gridder->points.block_start[sweep->index.batch.first_block];
    if (which == PLANES)
      pass_pixels(r, to_image, slabs, far);
    else if (r->subgrids)
      pass_points_and_planes(r, (point_pass){sweep, r->spreader.refinement, to_image,
                                             (double complex *)near.at + first_value, slabs, 0});
    else
      pass_points(&(point_pass){sweep, r->spreader.refinement, to_image,
                                (double complex *)near.at + first_value, slabs, 0});
    cells += cells_of(&sweep->tiles);
  }
  return has_met_tie ? (matrix){0} : output;
}
