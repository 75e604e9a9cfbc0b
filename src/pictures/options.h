/* The options of wgrid_show. */
#ifndef WG_PICTURES_OPTIONS_H
#define WG_PICTURES_OPTIONS_H

#include "records/stokes.h"

/* A choice that is left to the picture. */
enum { WG_UNCHOSEN = -1 };

/* The choices of `what` go on from wgrid_pixels. */
enum { WG_SHOW_COVERAGE = WGRID_RESTORED + 1, WG_SHOW_AMPLITUDE };
extern const char *const wg_show_subjects[];

typedef enum wg_colour_stretch { WG_LINEAR, WG_ASINH, WG_LOG } wg_colour_stretch;
enum { WG_OFFSET_AXES, WG_RADEC_AXES };

typedef struct wg_show_options {
  size_t size;
  int what, stretch, axes;
  double limits[2]; /* an infinite one follows the data */
  wgrid_array file, title, slice, zoom, contours;
  int64_t dots; /* that the device has along the frame's longer side; not set by name */
  wgrid_callbacks callbacks;
} wg_show_options;

void wg_show_options_init(wg_show_options *options);
wgrid_status wg_show_options_set(wg_show_options *options, const char *name,
                                 const wgrid_array *value);

/* The option `slice`, as a number from 0 among the Stokes parameters and then the bands. */
wgrid_status wg_read_slice(const wgrid_array *slice, const wgrid_stokes_list *stokes, int64_t bands,
                           int64_t *number);

/* The option `zoom`. */
typedef struct wg_zoom {
  enum { WG_ZOOM_AUTO, WG_ZOOM_ALL, WG_ZOOM_BOX } kind;
  double box[2][2]; /* the least and the greatest x; those of y */
} wg_zoom;

/* One number is half the width of a box about `middle`. */
wgrid_status wg_read_zoom(const wgrid_array *given, const double middle[2], wg_zoom *zoom);

#endif
