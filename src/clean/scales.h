/* The shapes of CLEAN's components, and how each responds to the others.
 *
 * A component of scale s is a Gaussian g_s of unit flux; g_0 is one pixel. With P the point spread
 * function and R the residual, the minor cycle works on
 *
 *   R_s = g_s * R   and   P_st = g_s * g_t * P.
 *
 * A flux of R_s(x) / P_ss(0) at x lowers the weighted misfit most, and does so by the square of the
 * strength R_s(x) / sqrt(P_ss(0)). The strongest component goes first, so no scale needs a bias.
 * R_s is smooth: it is kept, and components are placed, on a lattice as coarse as g_s allows. */
#ifndef WG_CLEAN_SCALES_H
#define WG_CLEAN_SCALES_H

#include "clean/lattice.h"

enum { WG_MOST_SCALES = 16 };

/* The lattices are one for each slice. */
typedef struct wg_scale {
  double width, sigma; /* pixels: at half maximum, and the standard deviation */
  int shift;
  int is_used;                           /* the scale of 0 is there even if it was not asked for */
  wg_lattice *residuals;                 /* R_s */
  wg_lattice *responses[WG_MOST_SCALES]; /* P_st, with the finer of the two steps */
  float *flux_per_peak;                  /* 1 / P_ss(0) */
  wg_lattice room;                       /* 1 where a component may be centred, else 0 */
  float *profile;                        /* g_s along one axis, from -reach to reach */
} wg_scale;

typedef struct wg_scales {
  int count;
  wg_scale list[WG_MOST_SCALES]; /* rising, from the scale of 0 */
  int64_t slices;
  int64_t lobe_reach; /* pixels: that of the point spread function's inner lobes */
  double sidelobe;    /* its greatest size beyond them, in any slice */
  wg_isa isa;
} wg_scales;

/* Lists the widths in `given`, a checked vector. If it is text, they follow from the width of the
 * beam, in pixels. */
void wg_list_scales(const wgrid_array *given, double beam_width, const int64_t npix[2],
                    wg_scales *scales);

/* The memory of the lattices, for images and point spread functions of so many pixels. */
double wg_scales_bytes(const wg_scales *scales, double pixels, double psf_pixels);

/* Makes the lattices, from `slices` point spread functions and the room for the scale of 0. Stops
 * using the scales that the baselines or the image cannot hold. */
wgrid_status wg_build_scales(wg_scales *scales, wg_arena *arena, wg_run *run, wg_lattice *psfs,
                             const wg_lattice *room, double beam_width);

/* Brings each R_s up to date with R_0. */
wgrid_status wg_smooth_residuals(const wg_scales *scales, wg_run *run);

#endif
