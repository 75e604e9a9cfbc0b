/* Putting a picture that a host has drawn in its file, whole or not at all. */
#ifndef WG_PUBLISH_H
#define WG_PUBLISH_H

#include "support/status.h"

typedef struct wg_picture_format {
  const char *extension, *name;
  int is_raster;
  const char *start, *end; /* the first and the last bytes of a whole file, less white space */
} wg_picture_format;

/* By the extension, in any letter case. A name without one is a PNG's. */
wgrid_status wg_find_picture_format(const char *file, const wg_picture_format **format);

/* Copies `drawn` to `file`. Graphics devices do not report a failed write, so this refuses a
 * drawing that is cut short, and leaves `file` as it was. */
wgrid_status wg_publish_picture(const char *drawn, const char *file);

/* While this is on, a write beyond `ulimit -f` fails, and does not end the process. */
void wg_survive_size_limit(int is_on);

#endif
