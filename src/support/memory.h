/* All of the library's memory comes from here. */
#ifndef WG_MEMORY_H
#define WG_MEMORY_H

#include "support/status.h"

enum { WG_PAGE = 4096, WG_HUGE_PAGE = 2 << 20 }; /* bytes */

/* Owns blocks and frees them together. Starts zeroed; one thread at a time may use it. */
typedef struct wg_arena {
  struct wg_block *blocks;
  int64_t bytes;
} wg_arena;

/* `count` zeroed elements, aligned to 64 bytes; large blocks are not touched. On failure: NULL,
 * with a message that gives the amount. */
void *wg_allocate(wg_arena *arena, int64_t count, size_t element_size);

/* The same, holding anything. */
void *wg_allocate_unzeroed(wg_arena *arena, int64_t bytes);

/* The failure of an allocation, for one that happened on another thread. */
wgrid_status wg_out_of_memory(double bytes);

/* Frees one block early. NULL is allowed. */
void wg_release(wg_arena *arena, void *data);

/* Frees every block. The arena may live in one of them. */
void wg_arena_free(wg_arena *arena);

/* Points `pointer` at `count` new elements, or returns from the enclosing function. */
#define WG_NEW(arena, pointer, count)                                                              \
  do {                                                                                             \
    (pointer) = wg_allocate(arena, count, sizeof *(pointer));                                      \
    if (!(pointer))                                                                                \
      return WGRID_ERROR_MEMORY;                                                                   \
  } while (0)

/* Bytes that the process can still hope to get: the least of the machine's memory and of what its
 * control groups, `ulimit -v` and `ulimit -d` leave. */
double wg_memory_available(void);

/* Refuses, naming `what` and the amount, if `bytes` cannot be had. */
wgrid_status wg_require_memory(double bytes, const char *what);

/* "1.5 GiB" */
typedef struct wg_amount {
  char text[32];
} wg_amount;
wg_amount wg_format_bytes(double bytes);

/* For tests: allocation number `n` from now (1 is the next) fails; 0 disarms. Returns how many
 * were still to go before the previous setting would have struck. */
int64_t wg_fail_allocation(int64_t n);
int64_t wg_live_blocks(void);

#endif
