#include "scratch.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_BLOCKS = 1 << 14 };

static void *blocks[MOST_BLOCKS];
static size_t taken;

void *scratch(int64_t count, size_t element_size) {
  void *block = taken < MOST_BLOCKS ? calloc(count ? (size_t)count : 1, element_size) : NULL;
  if (!block) {
    printf("Bail out! The fixtures ran out of memory\n");
    exit(EXIT_FAILURE);
  }
  blocks[taken++] = block;
  return block;
}

size_t scratch_mark(void) {
  return taken;
}

void scratch_release(size_t mark) {
  while (taken > mark)
    free(blocks[--taken]);
}
