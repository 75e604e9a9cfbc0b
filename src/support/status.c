#include "support/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char message[WG_MESSAGE_SIZE];

void wg_set_message(const char *format, ...) {
  char text[WG_MESSAGE_SIZE] = "";
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  memcpy(message, text, sizeof message);
}

const char *wgrid_message(void) {
  return message;
}

const char *wgrid_status_name(wgrid_status status) {
  static const char *const names[] = {"ok",     "shape", "type",      "value", "option",
                                      "memory", "limit", "cancelled", "file",  "unavailable"};
  return (size_t)status < sizeof names / sizeof *names ? names[status] : "unknown";
}

const char *wgrid_version(void) {
  return WGRID_VERSION;
}
