/* casacore runs in a child process, for the length of one call.
 *
 * It trusts the files that it reads, throws from destructors when a disk is full, prints, and
 * shares open tables between threads. In a process of its own none of that reaches the caller, it
 * can be stopped at any moment, and it reads the next rows while the caller converts the last. */
#ifndef WG_MS_HELPER_H
#define WG_MS_HELPER_H

#include "io/ms/casacore.h"
#include "support/run.h"

enum { WG_SCRATCH_BYTES = 1 << 22, WG_MOST_POSTED = 16 };

/* Starts zeroed. */
typedef struct wg_helper {
  wg_run *run;
  int64_t process; /* 0: there is none */
  int socket;
  void *scratch, *room; /* shared: WG_SCRATCH_BYTES for one order, and the starter's own */
  size_t shared_bytes;
  int writes; /* for messages */
  char subtable[WGRID_NAME_SIZE];
  wg_order posted[WG_MOST_POSTED];
  int posted_count;
} wg_helper;

/* Fails in a build without casacore. */
wgrid_status wg_require_casacore(void);

/* Call wg_helper_stop whatever this returns. */
wgrid_status wg_helper_start(wg_helper *helper, wg_run *run, size_t room_bytes);

/* Ends the process at once: what has not been closed stays unfinished. */
void wg_helper_stop(wg_helper *helper);

/* Sends an order without waiting for it. `name` may be NULL. */
wgrid_status wg_helper_post(wg_helper *helper, const char *name, wg_order order);

/* Waits for all that was posted, and gives the last reply unless `reply` is NULL. The message of a
 * WGRID_ERROR_FILE is a predicate of the set. After any error, only stop the helper. */
wgrid_status wg_helper_wait(wg_helper *helper, wg_reply *reply);

/* Both. */
wgrid_status wg_helper_ask(wg_helper *helper, const char *name, wg_order order, wg_reply *reply);

#endif
