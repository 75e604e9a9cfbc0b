/* The plane stage: w planes <-> image.
 *
 * Toward the image, each occupied ribbon is transformed along v into the halfway buffer. Then each
 * strip of image lines is transformed along u, multiplied by the w-screen and added up, for a
 * bundle of planes at a time. The kernels' correction is applied to the image, once.
 *
 * The working image lies as [strip][column][line], with one line in each pair of lanes. Its
 * columns are at 0, 1, -0, -1, 2, 3, -2, -3, ... pixels from the centre, so that a vector holds
 * two of them and the next vector their mirror images. */
#ifndef WG_PLANES_H
#define WG_PLANES_H

#include "fft/fft.h"
#include "layout/pixels.h"
#include "layout/tiles.h"
#include "support/run.h"

enum { WG_PATCH_COLUMNS = 512, WG_PATCH_LINES = 64 }; /* of the working image, in one task */

#define WG_NARROW 0.004

/* For each column or line of the working image. Padding has correction 0. */
typedef struct wg_axis {
  int64_t count;
  double *square, *rise, *correction; /* l^2 or m^2; slope times offset */
  wg_fft fft;
  int32_t *slot, *mirror_slot; /* of each stored cell, in a panel */
} wg_axis;

typedef struct wg_planes {
  const wg_sky *sky;
  const wg_grid *grid;
  wg_machine machine;
  wg_axis axes[2];
  int is_narrow;        /* l^2 + m^2 is below WG_NARROW everywhere */
  int64_t most_ribbons; /* in the halfway buffer */
} wg_planes;

typedef struct wg_plane_job {
  const wg_planes *planes;
  const wg_tiles *tiles;
  void *pool, *halfway, *image;   /* halfway is [strip][ribbon][u][line] */
  int adds;                       /* to the image; else its first plane overwrites it */
  int64_t first_plane, end_plane; /* the bundle */
  wg_scratch scratch;
  int64_t first_ribbon, ribbons;
} wg_plane_job;

typedef struct wg_image_job {
  const wg_planes *planes;
  void *image;
  const wg_pixels *pixels; /* the caller's */
  double scale;
  double *peaks; /* each thread's: raised to the largest visible pixel read, or infinity */
} wg_image_job;

typedef struct wg_plane_loops {
  wg_task *ribbons_to_grid, *ribbons_to_image; /* over a bundle's ribbons, with a wg_plane_job */
  wg_task *strips_to_grid, *strips_to_image;   /* over pairs of strips, likewise */
  wg_task *read_image, *write_image;           /* over patches, with a wg_image_job */
} wg_plane_loops;

wgrid_status wg_planes_init(wg_planes *planes, wg_arena *arena, const wg_sky *sky,
                            const wg_grid *grid, wg_machine machine, int use_fftw);
void wg_planes_free(wg_planes *planes);

/* Columns and lines of the working image. */
int64_t wg_padded_side(const wg_sky *sky, int axis);

int64_t wg_patch_count(const wg_planes *planes);
int64_t wg_image_bytes(const wg_sky *sky, wg_machine machine);
int64_t wg_halfway_bytes(const wg_sky *sky, wg_machine machine, int64_t ribbons);
int64_t wg_plane_scratch(const wg_sky *sky, const int64_t grid_size[2], wg_machine machine);

/* Takes the job's planes to the image or from it, in bundles. `fraction` is their part of the
 * call's progress. */
wgrid_status wg_transform_planes(wg_run *run, const wg_plane_loops *loops, wg_plane_job *job,
                                 int to_image, double fraction);

/* Where the pixel `offset` from the centre lies among the columns. */
static inline int64_t wg_column_of(int64_t offset) {
  const int64_t size = offset < 0 ? -offset : offset;
  return (size & ~1) * 2 + (offset < 0 ? 2 : 0) + (size & 1);
}

/* Vectors from one strip to the next in the halfway buffer, padded to spread over the cache. */
static inline int64_t wg_strip_pitch(int64_t ribbons) {
  return ribbons * WG_TILE + 4;
}

#endif
