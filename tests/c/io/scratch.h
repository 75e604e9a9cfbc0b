/* A private working folder, which goes when the test ends. Include this first. */
#ifndef IO_SCRATCH_H
#define IO_SCRATCH_H

#include "support/posix.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "check.h"
#include "forge.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define PI 3.14159265358979323846
#define DEGREE (PI / 180)

static char scratch[4096];

static inline int remove_entry(const char *path, const struct stat *facts, int kind,
                               struct FTW *place) {
  (void)facts, (void)kind, (void)place;
  return remove(path);
}

static inline void enter_scratch(void) {
  char pattern[] = "io-test-XXXXXX";
  if (!mkdtemp(pattern) || !realpath(pattern, scratch) || chdir(scratch) != 0) {
    printf("Bail out! cannot make a working folder\n");
    exit(1);
  }
}

/* What main returns. */
static inline int leave_scratch(void) {
  const int is_removed =
      chdir("..") == 0 && nftw(scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS) == 0;
  return check_finish() || !is_removed;
}

static inline void save(const char *path, const void *data, size_t size) {
  FILE *stream = fopen(path, "wb");
  CHECK(stream && fwrite(data, 1, size, stream) == size, "cannot write %s", path);
  CHECK(stream && fclose(stream) == 0, "cannot close %s", path);
}

static inline bytes load(const char *path) {
  bytes file = {0};
  char piece[4096];
  FILE *stream = fopen(path, "rb");
  put_bytes(&file, "", 0);
  for (size_t count; stream && (count = fread(piece, 1, sizeof piece, stream)) > 0;)
    put_bytes(&file, piece, count);
  CHECK(stream && fclose(stream) == 0, "cannot read %s", path);
  return file;
}

#define CHECK_SAYS(text, words) CHECK(strstr(text, words), "no \"%s\" in \"%s\"", words, text)

#endif
