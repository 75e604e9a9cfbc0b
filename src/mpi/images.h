/* Passes over a whole image, real or complex, on this rank's threads. */
#ifndef WG_MPI_IMAGES_H
#define WG_MPI_IMAGES_H

#include "support/run.h"

/* Lets the ranks compare their images without sending them. Pixels that are not finite count as
 * 0, and the layout does not matter. */
typedef struct wg_digest {
  double mixed; /* the sum of the pixels, each times its own factor in [-1, 1] */
  double size;  /* the sum of their sizes */
  double gaps;  /* how many are not finite */
} wg_digest;

wgrid_status wg_digest_image(wg_run *run, const wgrid_array *image, wg_digest *digest);

wgrid_status wg_copy_image(wg_run *run, const wgrid_array *from, const wgrid_array *to);

#endif
