/* Errors, and the callbacks through which the library reaches R. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "glue.h"

enum { MESSAGE_SIZE = 2048, BAR_WIDTH = 40 };

/* Evaluates function(kind, text), a function of the package. */
static void signal_in_r(const char *function, const char *kind, const char *text) {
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
  signal_in_r("fail", wgrid_status_name(status), text);
  Rf_error("%s", text);
}

void glue_check(wgrid_status status) {
  if (status != WGRID_OK)
    glue_fail(status, "%s", wgrid_message());
}

SEXP glue_begin(glue_call *call) {
  SEXP jump = PROTECT(R_MakeUnwindCont());
  *call = (glue_call){.roots = Rf_cons(jump, R_NilValue)};
  UNPROTECT(1);
  return call->roots;
}

void glue_end(glue_call *call, wgrid_status status) {
  if (call->is_jumping)
    R_ContinueUnwind(CAR(call->roots));
  glue_check(status);
}

static void catch_jump(void *landing, Rboolean is_jumping) {
  if (is_jumping)
    longjmp(*(jmp_buf *)landing, 1);
}

/* Runs `body` and always returns. Non-zero: a jump is held, and the library should stop. */
static int run_in_r(glue_call *call, SEXP (*body)(void *data), void *data) {
  jmp_buf landing;
  if (call->is_jumping)
    return 1;
  if (setjmp(landing))
    call->is_jumping = 1;
  else
    R_UnwindProtect(body, data, catch_jump, &landing, CAR(call->roots));
  return call->is_jumping;
}

/* On a cluster's worker, the master too may stop a call. */
static int has_lookout;

SEXP glue_set_lookout(SEXP is_on) {
  has_lookout = Rf_asLogical(is_on);
  return R_NilValue;
}

static SEXP check_interrupt(void *unused) {
  (void)unused;
  R_CheckUserInterrupt();
  if (has_lookout)
    signal_in_r("look_out", "", "");
  return R_NilValue;
}

static int on_cancel(void *call) {
  return run_in_r(call, check_interrupt, NULL);
}

typedef struct log_line {
  wgrid_level level;
  const char *text;
} log_line;

static SEXP signal_line(void *data) {
  const log_line *line = data;
  signal_in_r("notify", line->level == WGRID_WARNING ? "warning" : "report", line->text);
  return R_NilValue;
}

static void on_log(void *call, wgrid_level level, const char *text) {
  (void)run_in_r(call, signal_line, &(log_line){level, text});
}

/* The bar is wiped at the end, since the work may have stopped early. */
static void draw_bar(void *data) {
  const double fraction = *(const double *)data;
  char bar[BAR_WIDTH + 1] = "";
  for (int k = 0; k < BAR_WIDTH; k++)
    bar[k] = k < fraction * BAR_WIDTH ? '=' : ' ';
  if (fraction < 1)
    REprintf("\rwgrid [%s] %2d%%", bar, (int)(100 * fraction));
  else
    REprintf("\r%*s\r", BAR_WIDTH + (int)strlen("wgrid [] 99%"), "");
  R_FlushConsole();
}

static void on_progress(void *call, double fraction) {
  (void)call;
  (void)R_ToplevelExec(draw_bar, &fraction);
}

typedef struct request {
  glue_call *call;
  const char *name;
  wgrid_array *array;
} request;

static SEXPTYPE storage_for(wgrid_type type) {
  if (type == WGRID_COMPLEX64 || type == WGRID_COMPLEX128)
    return CPLXSXP;
  if (type == WGRID_FLOAT32 || type == WGRID_FLOAT64)
    return REALSXP;
  return type == WGRID_BOOL ? LGLSXP : INTSXP;
}

static SEXP provide_array(void *data) {
  const request *asked = data;
  wgrid_array *array = asked->array;
  SEXP roots = asked->call->roots;
  SEXP tag = Rf_install(asked->name);
  SEXP x = PROTECT(glue_allocate(storage_for(array->type), array->shape[0], array->shape[1], 1));
  SETCDR(roots, Rf_cons(x, CDR(roots)));
  SET_TAG(CDR(roots), tag);
  *array = glue_view(asked->name, x);
  UNPROTECT(1);
  return R_NilValue;
}

static int on_allocate(void *call, const char *name, wgrid_array *array) {
  return run_in_r(call, provide_array, &(request){call, name, array});
}

SEXP glue_take(glue_call *call, const char *name) {
  SEXP tag = Rf_install(name);
  for (SEXP cell = CDR(call->roots); cell != R_NilValue; cell = CDR(cell))
    if (TAG(cell) == tag) {
      SEXP x = CAR(cell);
      SETCAR(cell, R_NilValue); /* a second reference would make R copy it on the first change */
      return x;
    }
  return R_NilValue;
}

wgrid_callbacks glue_callbacks(glue_call *call) {
  return (wgrid_callbacks){call, on_log, on_progress, on_cancel, on_allocate};
}
