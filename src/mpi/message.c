/* Part of libwgrid, and not of the copy of the core in libwgrid_mpi. */
#include "support/status.h"

void wgrid_set_message(const char *text) {
  wg_set_message("%s", text ? text : "");
}
