#include "io/system.h"

#include "io/replace.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/memory.h"

#ifndef PATH_MAX
#define PATH_MAX 4096
#endif

typedef struct destination {
  char path[PATH_MAX];
  int exists;
  mode_t mode;
} destination;

wgrid_status wg_cannot_write(int error) {
  return wg_fail(WGRID_ERROR_FILE, "cannot be written: %s", strerror(error));
}

static wgrid_status already_exists(void) {
  return wg_fail(WGRID_ERROR_FILE, "already exists; set overwrite to replace it");
}

/* A symbolic link stays, and the file that it names is replaced. */
static wgrid_status find_destination(const char *file, int overwrite, destination *to) {
  struct stat facts;
  if (strlen(file) >= sizeof to->path)
    return wg_cannot_write(ENAMETOOLONG);
  memcpy(to->path, file, strlen(file) + 1);
  to->exists = lstat(file, &facts) == 0;
  if (!to->exists)
    return errno == ENOENT ? WGRID_OK : wg_cannot_write(errno);
  if (!realpath(file, to->path) || stat(to->path, &facts) != 0)
    return wg_cannot_write(errno);
  if (!S_ISREG(facts.st_mode))
    return wg_fail(WGRID_ERROR_FILE, "is a %s; name an ordinary file",
                   S_ISDIR(facts.st_mode) ? "folder" : "pipe or a device");
  if (!overwrite)
    return already_exists();
  to->mode = facts.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO);
  return access(to->path, W_OK) == 0 ? WGRID_OK : wg_cannot_write(errno);
}

wgrid_status wg_check_size_limit(double bytes) {
  struct rlimit limit;
  if (getrlimit(RLIMIT_FSIZE, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY ||
      bytes <= (double)limit.rlim_cur)
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_FILE, "cannot be written: it needs %s, and ulimit -f allows %s",
                 wg_format_bytes(bytes).text, wg_format_bytes((double)limit.rlim_cur).text);
}

/* A full disk or a quota may show only now. Some file systems cannot sync at all. */
wgrid_status wg_sync_and_close(int descriptor) {
  const int error = fsync(descriptor) == 0 ? 0 : errno;
  (void)close(descriptor);
  return error && error != EINVAL && error != ENOTSUP ? wg_cannot_write(error) : WGRID_OK;
}

static wgrid_status settle(const char *draft, const destination *to) {
  const int descriptor = open(draft, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0)
    return wg_cannot_write(errno);
  if (to->exists)
    (void)fchmod(descriptor, to->mode);
  return wg_sync_and_close(descriptor);
}

/* Unlike rename, link spares a file that has appeared meanwhile; not every file system has it. */
static wgrid_status publish(const char *draft, const char *path, int overwrite) {
  if (!overwrite && link(draft, path) == 0)
    return WGRID_OK;
  if (!overwrite && (errno == EEXIST || access(path, F_OK) == 0))
    return already_exists();
  return rename(draft, path) == 0 ? WGRID_OK : wg_cannot_write(errno);
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place) {
  (void)facts, (void)kind, (void)place;
  (void)remove(path);
  return 0;
}

void wg_remove_tree(const char *path) {
  enum { OPEN_FOLDERS = 4 };
  (void)nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

/* The draft's name starts with "/" or "./", so that no library takes it for anything else. */
wgrid_status wg_write_whole(const char *file, int overwrite, double bytes, wg_drafter *drafter,
                            const void *context) {
  destination to;
  WG_TRY(find_destination(file, overwrite, &to));
  WG_TRY(wg_check_size_limit(bytes));
  char folder[PATH_MAX + 16], draft[PATH_MAX + 32];
  const char *slash = strrchr(to.path, '/');
  (void)snprintf(folder, sizeof folder, "%s%.*s.wgrid-XXXXXX", to.path[0] == '/' ? "" : "./",
                 slash ? (int)(slash + 1 - to.path) : 0, to.path);
  if (!mkdtemp(folder))
    return wg_cannot_write(errno);
  (void)snprintf(draft, sizeof draft, "%s/draft", folder);
  wgrid_status status = drafter(draft, context);
  if (status == WGRID_OK)
    status = settle(draft, &to);
  if (status == WGRID_OK)
    status = publish(draft, to.path, overwrite);
  wg_remove_tree(folder);
  return status;
}
