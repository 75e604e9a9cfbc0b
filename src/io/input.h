/* The bytes of a file, plain or gzip, at any offset. */
#ifndef WG_INPUT_H
#define WG_INPUT_H

#include "support/memory.h"
#include "support/run.h"

enum { WG_MOST_CHUNKS = 40 };

/* The message of a WGRID_ERROR_FILE is a predicate ("is truncated"), for wg_name_file. */
typedef struct wg_input {
  wg_arena *arena; /* holds all the working memory of one read */
  wg_run *run;
  int descriptor;
  int64_t size;                          /* bytes, once inflated */
  unsigned char *chunks[WG_MOST_CHUNKS]; /* an inflated file; each is twice the one before */
} wg_input;

/* Call wg_input_close whatever this returns. */
wgrid_status wg_input_open(wg_input *input, const char *file, wg_arena *arena, wg_run *run);
void wg_input_close(wg_input *input);

/* Any thread may call it; it sets no message. Gives whether all `count` bytes were read. */
int wg_input_read(const wg_input *input, int64_t offset, int64_t count, void *bytes);

/* The error for a read that failed although the file's size allowed it. */
wgrid_status wg_input_failed(void);

/* Fails if the caller has cancelled. */
wgrid_status wg_input_poll(const wg_input *input);

#endif
