/* Names from files, and lists of them in messages. */
#ifndef WG_TEXT_H
#define WG_TEXT_H

#include "support/status.h"

/* Copies up to `length` characters as printable ASCII ('?' for others), without outer blanks. */
void wg_plain_name(char name[WGRID_NAME_SIZE], const char *text, size_t length);

void wg_capitalise(char *name);

/* Whether two names are equal but for letter case, in any locale. */
int wg_same_name(const char *a, const char *b);

/* "a, b, c", which ends in "..." once it is full. Starts zeroed. */
typedef struct wg_list {
  char text[400];
} wg_list;
void wg_list_add(wg_list *list, const char *format, ...) WG_PRINTF(2);

/* `file "name"`, with the start of a long name left out. */
typedef struct wg_subject {
  char text[320];
} wg_subject;
wg_subject wg_file_subject(const char *file);

/* Passes `status` on; the message of a WGRID_ERROR_FILE gets the file as its subject. */
wgrid_status wg_name_file(const char *file, wgrid_status status);

/* Where warnings about a file go: nowhere, if `callbacks` is NULL. */
typedef struct wg_voice {
  const char *file;
  const wgrid_callbacks *callbacks;
} wg_voice;

/* Logs a predicate of the file. */
void wg_warn(const wg_voice *voice, const char *format, ...) WG_PRINTF(2);

#endif
