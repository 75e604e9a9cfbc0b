#include "spread/journal.h"

#include "support/numeric.h"
#include "support/pages.h"

enum { LARGEST_PAGE = (WG_HUGE_PAGE - 256) / sizeof(uint32_t) }; /* words */

/* An entry follows its length. */
uint32_t *wg_add_entry(wg_journal *journal, wg_arena *arena, int64_t count, int64_t expected) {
  wg_journal_page *page = journal->last;
  if (!page || page->used + 1 + count > page->room) {
    const int64_t room = 1 + count + wg_clamp(expected, 0, LARGEST_PAGE - 1 - count);
    page = wg_allocate(arena, (int64_t)sizeof *page + room * (int64_t)sizeof *page->words, 1);
    if (!page)
      return NULL;
    page->room = room;
    *(journal->last ? &journal->last->next : &journal->first) = page;
    journal->last = page;
  }
  uint32_t *entry = page->words + page->used;
  page->used += 1 + count;
  entry[0] = (uint32_t)count;
  return entry + 1;
}

const uint32_t *wg_next_entry(wg_journal *journal, int64_t *count) {
  if (journal->first && journal->read == journal->first->used) {
    journal->first = journal->first->next;
    journal->read = 0;
  }
  if (!journal->first)
    return NULL;
  const uint32_t *entry = journal->first->words + journal->read;
  *count = entry[0];
  journal->read += 1 + *count;
  return entry + 1;
}
