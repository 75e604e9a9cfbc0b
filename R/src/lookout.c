#include "support/posix.h"

#include "lookout.h"

#include <signal.h>

static int has_lookout;
static double fraction_done;
static volatile sig_atomic_t is_interrupted;

int glue_has_lookout(void) {
  return has_lookout;
}

void glue_note_progress(double fraction) {
  fraction_done = fraction;
}

static void note_interrupt(int number) {
  (void)number;
  is_interrupted = 1;
}

static void swap_handler(void (*from)(int), void (*to)(int)) {
  struct sigaction action;
  if (sigaction(SIGINT, NULL, &action) != 0 || action.sa_handler != from)
    return;
  action.sa_handler = to;
  action.sa_flags = SA_RESTART;
  (void)sigaction(SIGINT, &action, NULL);
}

/* The shell that starts a worker makes it ignore SIGINT. From version 4.5, R leaves it so except
 * while it waits, and a busy worker could not be interrupted. */
SEXP glue_set_lookout(SEXP is_on) {
  has_lookout = Rf_asLogical(is_on);
  fraction_done = 0;
  is_interrupted = 0;
  if (has_lookout)
    swap_handler(SIG_IGN, note_interrupt);
  else
    swap_handler(note_interrupt, SIG_IGN);
  return R_NilValue;
}

SEXP glue_lookout_news(void) {
  SEXP news = Rf_mkNamed(REALSXP, (const char *[]){"fraction", "is_interrupted", ""});
  REAL(news)[0] = fraction_done;
  REAL(news)[1] = is_interrupted;
  return news;
}
