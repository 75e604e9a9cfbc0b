/* Writing a file whole or not at all. */
#ifndef WG_REPLACE_H
#define WG_REPLACE_H

#include "support/status.h"

/* Creates the file or the folder `draft`, which does not exist yet. */
typedef wgrid_status wg_drafter(const char *draft, const void *context);

/* Has a draft of about `bytes` written beside `file`, and gives it that name once it is on the
 * disk. The message of a WGRID_ERROR_FILE is a predicate of the file. */
wgrid_status wg_write_whole(const char *file, int overwrite, double bytes, wg_drafter *drafter,
                            const void *context);

/* The error for an `errno`. */
wgrid_status wg_cannot_write(int error);

/* Writing past `ulimit -f` would raise SIGXFSZ, which ends the process. */
wgrid_status wg_check_size_limit(double bytes);

wgrid_status wg_sync_and_close(int descriptor);

/* Removes a file, or a folder and all in it, if it can. It follows no symbolic link. */
void wg_remove_tree(const char *path);

#endif
