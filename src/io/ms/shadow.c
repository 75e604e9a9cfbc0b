#include "io/system.h"

#include "io/ms/shadow.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/replace.h"

/* Where the system has locks that belong to a descriptor, they keep out our other threads too. */
#ifndef F_OFD_SETLK
#define F_OFD_SETLK F_SETLK
#define F_OFD_GETLK F_GETLK
#endif

/* casacore locks these bytes of table.lock: to read or write, and for as long as it is open. */
enum { ACCESS_BYTE = 0, IN_USE_BYTE = 1 };

enum { PIECE = 1 << 20, NAME_ROOM = 258 };

static const char shadow_name[] = ".wgrid-shadow", lock_name[] = "table.lock",
                  head_name[] = "table.dat";

typedef struct path {
  char text[WG_PATH_SIZE + NAME_ROOM];
} path;

static path join(const char *folder, const char *name) {
  path joined;
  (void)snprintf(joined.text, sizeof joined.text, "%s/%s", folder, name);
  return joined;
}

static struct flock one_byte(int byte) {
  return (struct flock){.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
}

/* Like casacore, it goes on where the file system has no locks. */
wgrid_status wg_shadow_lock(wg_shadow *shadow, const char *set) {
  if (strlen(set) + sizeof shadow_name >= sizeof shadow->path)
    return wg_cannot_write(ENAMETOOLONG);
  memcpy(shadow->set, set, strlen(set) + 1);
  if (access(set, W_OK) != 0 || access(join(set, head_name).text, W_OK) != 0)
    return wg_cannot_write(errno);
  shadow->lock = open(join(set, lock_name).text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (shadow->lock < 0)
    return wg_cannot_write(errno);
  shadow->is_locked = 1;
  struct flock wanted = one_byte(ACCESS_BYTE);
  if (fcntl(shadow->lock, F_OFD_SETLK, &wanted) != 0 && (errno == EAGAIN || errno == EACCES))
    return wg_fail(WGRID_ERROR_FILE,
                   "is locked by another process; close the set there, or wait for that to finish");
  return WGRID_OK;
}

int wg_is_in_use(const wg_shadow *shadow) {
  struct flock wanted = one_byte(IN_USE_BYTE);
  return fcntl(shadow->lock, F_OFD_GETLK, &wanted) == 0 && wanted.l_type != F_UNLCK;
}

/* What follows "table.fn" in a file's name, or NULL if it is not that manager's. */
static const char *suffix_of(const char *name, int manager) {
  char start[32];
  const int length = snprintf(start, sizeof start, "table.f%d", manager);
  if (strncmp(name, start, (size_t)length) != 0 || (name[length] >= '0' && name[length] <= '9'))
    return NULL;
  return name + length;
}

/* table.mf holds the files of all the managers. */
static int may_change(const char *name, int manager) {
  const char *suffix = suffix_of(name, manager);
  return suffix ? strncmp(suffix, "_TSM", strlen("_TSM")) != 0
                : strcmp(name, head_name) == 0 || strcmp(name, lock_name) == 0 ||
                      strncmp(name, "table.mf", strlen("table.mf")) == 0;
}

static wgrid_status pour(int from, int to, char *buffer, size_t room, wg_run *run) {
  for (off_t at = 0;;) {
    if (run)
      WG_TRY(wg_run_poll(run, run->done));
    const ssize_t got = pread(from, buffer, room, at);
    const ssize_t put = got > 0 ? pwrite(to, buffer, (size_t)got, at) : got;
    if (put < 0 && errno != EINTR)
      return wg_cannot_write(errno);
    if (got == 0)
      return WGRID_OK;
    at += put > 0 ? put : 0;
  }
}

typedef struct building {
  const wg_shadow *shadow;
  int manager;
  wg_run *run;
  char *buffer;
} building;

static wgrid_status copy_open_file(const building *job, int from, const char *name) {
  struct stat facts;
  if (fstat(from, &facts) != 0)
    return wg_cannot_write(errno);
  WG_TRY(wg_check_size_limit((double)facts.st_size));
  const int to =
      open(join(job->shadow->path, name).text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  if (to < 0)
    return wg_cannot_write(errno);
  wgrid_status status = pour(from, to, job->buffer, PIECE, job->run);
  if (close(to) != 0 && status == WGRID_OK)
    status = wg_cannot_write(errno);
  return status;
}

/* Closing a second descriptor of table.lock would give up the lock on some systems. */
static wgrid_status shadow_entry(const void *context, const char *name) {
  const building *job = context;
  const wg_shadow *shadow = job->shadow;
  if (strcmp(name, shadow_name) == 0 || strcmp(name, "table.dat_tmp") == 0)
    return WGRID_OK;
  if (!may_change(name, job->manager))
    return symlink(join("..", name).text, join(shadow->path, name).text) == 0
               ? WGRID_OK
               : wg_cannot_write(errno);
  if (strcmp(name, lock_name) == 0)
    return copy_open_file(job, shadow->lock, name);
  const int from = open(join(shadow->set, name).text, O_RDWR | O_CLOEXEC);
  if (from < 0)
    return wg_cannot_write(errno);
  const wgrid_status status = copy_open_file(job, from, name);
  (void)close(from);
  return status;
}

static wgrid_status for_each_entry(const char *folder,
                                   wgrid_status (*use)(const void *context, const char *name),
                                   const void *context) {
  struct dirent **entries;
  const int count = scandir(folder, &entries, NULL, NULL);
  if (count < 0)
    return wg_cannot_write(errno);
  wgrid_status status = WGRID_OK;
  for (int k = 0; k < count; k++) {
    const char *name = entries[k]->d_name;
    if (status == WGRID_OK && strcmp(name, ".") != 0 && strcmp(name, "..") != 0)
      status = use(context, name);
    free(entries[k]);
  }
  free(entries);
  return status;
}

/* One that a killed writer has left is removed first. */
wgrid_status wg_shadow_build(wg_shadow *shadow, int manager, wg_run *run, wg_arena *arena) {
  building job = {shadow, manager, run, NULL};
  WG_NEW(arena, job.buffer, PIECE);
  memcpy(shadow->path, join(shadow->set, shadow_name).text, sizeof shadow->path);
  wg_remove_tree(shadow->path);
  if (mkdir(shadow->path, 0777) != 0)
    return wg_cannot_write(errno);
  return for_each_entry(shadow->set, shadow_entry, &job);
}

/* Each file refers only to those of earlier turns, and the old ones stay right when those change:
 * arrays and tiles come first, then the managers' own files, and then the table's. */
typedef enum turn { SETTLING, CONTENTS, MANAGERS, HEAD } turn;

static turn turn_of(const char *name) {
  const char last = name[strlen(name) - 1];
  return strcmp(name, head_name) == 0                       ? HEAD
         : last >= '0' && last <= '9' && !strchr(name, '_') ? MANAGERS
                                                            : CONTENTS;
}

/* On the disk, and with its original's group and permissions. */
static wgrid_status settle(const char *changed, const char *original) {
  struct stat facts;
  const int descriptor = open(changed, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0)
    return wg_cannot_write(errno);
  if (stat(original, &facts) == 0) {
    if (fchown(descriptor, facts.st_uid, facts.st_gid) != 0)
      (void)!fchown(descriptor, (uid_t)-1, facts.st_gid);
    (void)fchmod(descriptor, facts.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO));
  }
  return wg_sync_and_close(descriptor);
}

typedef struct publishing {
  const wg_shadow *shadow;
  turn now;
} publishing;

static wgrid_status publish_entry(const void *context, const char *name) {
  const publishing *job = context;
  const path changed = join(job->shadow->path, name), original = join(job->shadow->set, name);
  struct stat facts;
  if (lstat(changed.text, &facts) != 0)
    return wg_cannot_write(errno);
  if (!S_ISREG(facts.st_mode) || strcmp(name, lock_name) == 0)
    return WGRID_OK;
  if (job->now == SETTLING)
    return settle(changed.text, original.text);
  return turn_of(name) != job->now || rename(changed.text, original.text) == 0
             ? WGRID_OK
             : wg_cannot_write(errno);
}

/* table.lock also tells other processes what has changed. It has to stay the file that they lock.
 */
wgrid_status wg_shadow_publish(const wg_shadow *shadow) {
  for (publishing job = {shadow, SETTLING}; job.now <= HEAD; job.now++)
    WG_TRY(for_each_entry(shadow->path, publish_entry, &job));
  const int from = open(join(shadow->path, lock_name).text, O_RDONLY | O_CLOEXEC);
  if (from < 0)
    return wg_cannot_write(errno);
  char buffer[WG_PAGE];
  const wgrid_status status = pour(from, shadow->lock, buffer, sizeof buffer, NULL);
  (void)close(from);
  return status;
}

void wg_shadow_end(wg_shadow *shadow) {
  if (shadow->path[0])
    wg_remove_tree(shadow->path);
  if (shadow->is_locked)
    (void)close(shadow->lock);
  *shadow = (wg_shadow){0};
}
