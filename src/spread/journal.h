/* What the first pass over the points notes for the second: words, in entries of a bounded length,
 * which are read back in the order written. */
#ifndef WG_JOURNAL_H
#define WG_JOURNAL_H

#include "support/memory.h"

typedef struct wg_journal_page {
  struct wg_journal_page *next;
  int64_t room, used;
  uint32_t words[];
} wg_journal_page;

/* Starts zeroed. */
typedef struct wg_journal {
  wg_journal_page *first, *last;
  int64_t read; /* words of the first page */
} wg_journal;

/* Room for an entry of `count` words, or NULL. `expected` is about how many will follow. */
uint32_t *wg_add_entry(wg_journal *journal, wg_arena *arena, int64_t count, int64_t expected);

/* The next entry, or NULL after the last. */
const uint32_t *wg_next_entry(wg_journal *journal, int64_t *count);

#endif
