/* The fixtures' memory: a stack of blocks, for the main thread. It is apart from the library's
 * allocator, whose failures and leaks are under test. */
#ifndef SCRATCH_H
#define SCRATCH_H

#include <stddef.h>
#include <stdint.h>

/* Zeroed. Ends the program if there is no room. */
void *scratch(int64_t count, size_t element_size);

/* scratch_release frees all that was taken since the mark. */
size_t scratch_mark(void);
void scratch_release(size_t mark);

#endif
