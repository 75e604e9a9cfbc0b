#include "io/system.h"

#include "pictures/publish.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "io/replace.h"
#include "support/numeric.h"

enum { END_BYTES = 32 };

static const wg_picture_format formats[] = {{"png", "png", 1, "\x89PNG", "IEND\xae\x42\x60\x82"},
                                            {"jpg", "jpg", 1, "\xff\xd8", "\xff\xd9"},
                                            {"jpeg", "jpg", 1, "\xff\xd8", "\xff\xd9"},
                                            {"pdf", "pdf", 0, "%PDF", "%%EOF"},
                                            {"svg", "svg", 0, "<", "</svg>"}};

wgrid_status wg_find_picture_format(const char *file, const wg_picture_format **format) {
  const char *slash = strrchr(file, '/'), *dot = strrchr(slash ? slash : file, '.');
  for (size_t k = 0; k < WG_COUNT(formats); k++)
    if (!dot || strcasecmp(dot + 1, formats[k].extension) == 0) {
      *format = &formats[k];
      return WGRID_OK;
    }
  return wg_fail(WGRID_ERROR_VALUE, "file is \"%.400s\"; it must end in .png, .jpg, .pdf or .svg",
                 file);
}

/* Gives the size of a whole drawing, or 0. */
static off_t size_if_whole(FILE *drawing, const wg_picture_format *format) {
  char bytes[END_BYTES];
  const size_t start = strlen(format->start), end = strlen(format->end);
  if (fread(bytes, 1, start, drawing) != start || memcmp(bytes, format->start, start) != 0 ||
      fseeko(drawing, -END_BYTES, SEEK_END) != 0 ||
      fread(bytes, 1, END_BYTES, drawing) != END_BYTES)
    return 0;
  size_t count = END_BYTES;
  while (count > end && (bytes[count - 1] == '\n' || bytes[count - 1] == '\r'))
    count--;
  return memcmp(bytes + count - end, format->end, end) == 0 ? ftello(drawing) : 0;
}

static wgrid_status copy_drawing(const char *draft, const void *context) {
  FILE *from = (FILE *)context, *to = fopen(draft, "wb");
  int has_failed = !to || fseeko(from, 0, SEEK_SET) != 0;
  while (!has_failed && !feof(from)) {
    char bytes[1 << 14];
    const size_t count = fread(bytes, 1, sizeof bytes, from);
    has_failed = ferror(from) || fwrite(bytes, 1, count, to) != count;
  }
  int error = errno;
  if (to && fclose(to) != 0 && !has_failed) {
    has_failed = 1;
    error = errno;
  }
  return has_failed ? wg_fail(WGRID_ERROR_FILE, "cannot be written: %s", strerror(error))
                    : WGRID_OK;
}

static wgrid_status cut_short(const char *drawn) {
  return wg_fail(WGRID_ERROR_FILE,
                 "cannot be written: the drawing in \"%.400s\" was cut short; is that disk full, "
                 "or ulimit -f too low?",
                 drawn);
}

wgrid_status wg_publish_picture(const char *drawn, const char *file) {
  const wg_picture_format *format;
  WG_TRY(wg_find_picture_format(file, &format));
  FILE *drawing = fopen(drawn, "rb");
  const off_t size = drawing ? size_if_whole(drawing, format) : 0;
  const wgrid_status status =
      size > 0 ? wg_write_whole(file, 1, (double)size, copy_drawing, drawing) : cut_short(drawn);
  if (drawing)
    (void)fclose(drawing);
  return status == WGRID_OK ? status : wg_fail(status, "file \"%.400s\" %s", file, wgrid_message());
}

void wg_survive_size_limit(int is_on) {
  static struct sigaction usual;
  static int was_on;
  if (is_on && !was_on)
    (void)sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = SIG_IGN}, &usual);
  else if (!is_on && was_on)
    (void)sigaction(SIGXFSZ, &usual, NULL);
  was_on = is_on;
}
