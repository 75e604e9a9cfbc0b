/* Which part of an image a picture shows. */
#ifndef WG_FRAMING_H
#define WG_FRAMING_H

#include "pictures/cells.h"

/* Pixels, and where they lie. */
typedef struct wg_patch {
  wgrid_array pixels;
  double start[2]; /* the outer edge of the first pixel */
  double step[2];
} wg_patch;

static inline double wg_patch_width(const wg_patch *patch, int axis) {
  return (double)patch->pixels.shape[axis] * patch->step[axis];
}

/* Keeps the pixels that the box touches. Fails if there is none. */
wgrid_status wg_crop_patch(const wg_zoom *zoom, wg_patch *patch);

/* Whether the sidelobes are so high that nothing can stand out from them. */
wgrid_status wg_has_high_sidelobes(wg_arena *arena, const wgrid_array *psf, int *are_high);

/* Makes `zoom` a box about all that stands out from the noise, if that leaves most of a large image
 * empty. With high sidelobes, the box is about the brightest pixel. `beam` is the major axis. */
wgrid_status wg_frame_emission(wg_run *run, wg_arena *arena, const wg_patch *patch,
                               int has_high_sidelobes, double beam, wg_zoom *zoom);

#endif
