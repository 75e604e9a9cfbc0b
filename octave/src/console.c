#include "console.h"

#include <mex.h>
#include <stdio.h>

#include "host.h"

static void log_line(void *context, wgrid_level level, const char *text) {
  (void)context;
  if (level == WGRID_WARNING)
    host_warn(text);
  else
    host_print_line(text);
}

/* Redraws one line, and blanks it at the end. */
static void draw_progress(void *context, double fraction) {
  static const char bar[] = "========================================";
  const int width = (int)sizeof bar - 1, label_width = (int)sizeof "wgrid [] 100%" - 1;
  (void)context;
  if (fraction < 1)
    fprintf(stderr, "\rwgrid [%-*.*s] %3d%%", width, (int)(fraction * width), bar,
            (int)(fraction * 100));
  else
    fprintf(stderr, "\r%*s\r", width + label_width, "");
  fflush(stderr);
}

static int should_stop(void *context) {
  (void)context;
  return host_should_stop();
}

void connect_console(wgrid_callbacks *callbacks, int *progress) {
  callbacks->log = log_line;
  callbacks->progress = draw_progress;
  callbacks->cancel = should_stop;
  *progress = host_is_interactive();
}
