/* While a cluster's worker serves a request, the library's callbacks report to the master and
 * listen to it, through look_out() in workers.R. */
#ifndef GLUE_LOOKOUT_H
#define GLUE_LOOKOUT_H

#define R_NO_REMAP
#include <Rinternals.h>

int glue_has_lookout(void);
void glue_note_progress(double fraction);

/* ---- The routines that R calls ---- */

SEXP glue_set_lookout(SEXP is_on);
/* The fraction done, and whether a SIGINT has come that R did not see. */
SEXP glue_lookout_news(void);

#endif
