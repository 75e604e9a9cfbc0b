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

/* Makes `zoom` a box about all that stands out from the noise, if that leaves most of a large image
 * empty. Where the sidelobes of `psf` are so high that nothing can stand out, the box is about the
 * brightest pixel. `psf` may be absent, and `beam` is the major axis. */
wgrid_status wg_frame_emission(wg_run *run, wg_arena *arena, const wg_patch *patch,
                               const wgrid_array *psf, double beam, wg_zoom *zoom);

#endif
