/* Raising R's conditions. */
#include <stdarg.h>
#include <stdio.h>

#include "glue.h"

enum { MESSAGE_SIZE = 2048 };

void glue_signal(const char *function, const char *kind, const char *text) {
  SEXP first = PROTECT(Rf_mkString(kind));
  SEXP second = PROTECT(Rf_mkString(text));
  SEXP package = PROTECT(Rf_mkString("wgrid"));
  SEXP scope = PROTECT(R_FindNamespace(package));
  SEXP expression = PROTECT(Rf_lang3(Rf_install(function), first, second));
  Rf_eval(expression, scope);
  UNPROTECT(5);
}

void glue_fail(wgrid_status status, const char *format, ...) {
  char text[MESSAGE_SIZE] = "";
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  glue_signal("fail", wgrid_status_name(status), text);
  Rf_error("%s", text);
}

void glue_check(wgrid_status status) {
  if (status != WGRID_OK)
    glue_fail(status, "%s", wgrid_message());
}
