/* The callbacks through which the library reaches R. */
#include <setjmp.h>
#include <string.h>

#include "glue.h"
#include "lookout.h"

enum { BAR_WIDTH = 40 };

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

static SEXP check_interrupt(void *unused) {
  (void)unused;
  R_CheckUserInterrupt();
  if (glue_has_lookout())
    glue_signal("look_out", "", "");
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
  glue_signal("notify", line->level == WGRID_WARNING ? "warning" : "report", line->text);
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

SEXP glue_draw_progress(SEXP fraction) {
  draw_bar(&(double){Rf_asReal(fraction)});
  return R_NilValue;
}

static void on_progress(void *call, double fraction) {
  (void)call;
  if (glue_has_lookout())
    glue_note_progress(fraction);
  else
    (void)R_ToplevelExec(draw_bar, &fraction);
}

wgrid_callbacks glue_callbacks(glue_call *call) {
  return (wgrid_callbacks){call, on_log, on_progress, on_cancel, NULL};
}

typedef struct order {
  glue_call *call;
  wgrid_array *array;
} order;

static SEXPTYPE storage_for(wgrid_type type) {
  if (type == WGRID_COMPLEX64 || type == WGRID_COMPLEX128)
    return CPLXSXP;
  if (type == WGRID_FLOAT32 || type == WGRID_FLOAT64)
    return REALSXP;
  return type == WGRID_BOOL ? LGLSXP : INTSXP;
}

static SEXP provide_array(void *data) {
  const order *asked = data;
  const int64_t rows = asked->array->shape[0], columns = asked->array->shape[1];
  SEXP roots = asked->call->roots;
  SEXP x = PROTECT(glue_allocate(storage_for(asked->array->type), rows, columns, 0));
  SETCDR(roots, Rf_cons(x, CDR(roots)));
  const wgrid_array view = glue_view("result", x);
  *asked->array = wgrid_column_major(view.data, view.type, rows, columns);
  UNPROTECT(1);
  return R_NilValue;
}

void *glue_lend_array(void *context, wgrid_array *array) {
  glue_call *call = context;
  return run_in_r(call, provide_array, &(order){call, array}) ? NULL : CDR(call->roots);
}

SEXP glue_claim_array(void *handle) {
  SEXP x = CAR((SEXP)handle);
  SETCAR((SEXP)handle,
         R_NilValue); /* a second reference would make R copy it on the first change */
  return x;
}
