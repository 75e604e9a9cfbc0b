/* Changing one column of a set so that no failure can harm the rest.
 *
 * casacore rewrites a table's files in place. So it works on a shadow: a hidden folder in the set,
 * with copies of the files that may change and links to all the others. Afterwards the copies take
 * their originals' places, each in one step, and table.dat last. Only the tiles of a tiled column
 * are written in place, through their links, as they hold nothing but its values. */
#ifndef WG_MS_SHADOW_H
#define WG_MS_SHADOW_H

#include "io/ms/casacore.h"
#include "support/memory.h"
#include "support/run.h"

typedef struct wg_shadow {
  char set[WG_PATH_SIZE], path[WG_PATH_SIZE]; /* absolute; `path` is empty until it is built */
  int is_locked, lock;                        /* a descriptor of the set's table.lock */
} wg_shadow;

/* Takes the lock that casacore takes to write, without waiting. `shadow` starts zeroed; call
 * wg_shadow_end whatever this returns. */
wgrid_status wg_shadow_lock(wg_shadow *shadow, const char *set);

/* Whether another process has the set open. */
int wg_is_in_use(const wg_shadow *shadow);

/* `manager` is the storage manager that will change, or -1 if there will only be a new one. */
wgrid_status wg_shadow_build(wg_shadow *shadow, int manager, wg_run *run, wg_arena *arena);

wgrid_status wg_shadow_publish(const wg_shadow *shadow);

/* Removes what is left of it, and gives up the lock. */
void wg_shadow_end(wg_shadow *shadow);

#endif
