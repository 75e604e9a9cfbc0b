#include "pictures/canvas.h"

#include <string.h>

#include "pictures/publish.h"
#include "pictures/text.h"
#include "support/array.h"
#include "support/numeric.h"

/* The hosts give a raster file's frame a little more than RASTER_DOTS. */
enum { RASTER_DOTS = 800, VECTOR_DOTS = 1024, MOST_DOTS = 4096 };

static wgrid_status read_text(const char *name, const wgrid_array *value, const char **text) {
  if (wg_is_present(value) && value->type != WGRID_STRING)
    return wg_fail(WGRID_ERROR_TYPE, "%s is not text; it must be one string", name);
  *text = wg_is_present(value) ? value->data : NULL;
  return WGRID_OK;
}

wgrid_status wg_begin_canvas(const wg_show_options *options, wg_picture *picture,
                             wg_canvas *canvas) {
  memset(picture, 0, sizeof *picture);
  const char *file, *title;
  WG_TRY(read_text("file", &options->file, &file));
  WG_TRY(read_text("title", &options->title, &title));
  canvas->options = options;
  canvas->picture = picture;
  canvas->dots = wg_clamp(options->dots, 1, MOST_DOTS);
  canvas->has_title = title != NULL;
  if (title)
    wg_append(&picture->title, "%s", title);
  if (file) {
    const wg_picture_format *format;
    WG_TRY(wg_find_picture_format(file, &format));
    wg_append(&picture->format, "%s", format->name);
    canvas->dots = format->is_raster ? RASTER_DOTS : VECTOR_DOTS;
  }
  wg_run_begin(&canvas->run, &options->callbacks, 0, 1);
  return WGRID_OK;
}
