#include "support/posix.h"

#include "support/memory.h"

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "support/cgroup.h"
#include "support/numeric.h"

enum { ALIGNMENT = 64, MOST_RECYCLED = 31 << 20 }; /* bytes */

/* AddressSanitizer guards only what malloc gave. */
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define WG_MALLOC_ONLY
#endif
#endif
#if defined(__SANITIZE_ADDRESS__) || defined(WG_MALLOC_ONLY)
static const size_t least_mapped = SIZE_MAX;
#else
static const size_t least_mapped = WG_HUGE_PAGE / 2;
#endif

/* Stands in the ALIGNMENT bytes before the data. */
typedef struct wg_block {
  struct wg_block *next;
  void *base;
  size_t bytes, mapped;
} wg_block;

static atomic_llong allocations_to_failure, live_blocks;

int64_t wg_fail_allocation(int64_t n) {
  return atomic_exchange(&allocations_to_failure, n);
}

int64_t wg_live_blocks(void) {
  return atomic_load(&live_blocks);
}

static int is_told_to_fail(void) {
  return atomic_load(&allocations_to_failure) > 0 &&
         atomic_fetch_sub(&allocations_to_failure, 1) == 1;
}

static wg_block *place_block(char *base, size_t alignment, size_t bytes, size_t mapped) {
  wg_block *block = (wg_block *)(base + (alignment - (uintptr_t)base % alignment) % alignment);
  *block = (wg_block){.base = base, .bytes = bytes, .mapped = mapped};
  return block;
}

typedef enum pages { ALL_PAGES = 0, DATA_PAGES = 5 } pages; /* their places in /proc/self/statm */

/* In bytes: `ulimit -v` or `ulimit -d`. */
static double limit_on(pages kind) {
  struct rlimit limit;
  const int is_known = getrlimit(kind == ALL_PAGES ? RLIMIT_AS : RLIMIT_DATA, &limit) == 0;
  return is_known && limit.rlim_cur != RLIM_INFINITY ? (double)limit.rlim_cur : HUGE_VAL;
}

/* Huge pages halve the cost of first touch and spare the TLB in the transposes. Whole ones take up
 * to 4 MiB more address space than the plans reckon with, so where that is rationed the ends of a
 * block go without. */
static wg_block *map_block(size_t bytes) {
  const int is_rationed = isfinite(limit_on(ALL_PAGES)) || isfinite(limit_on(DATA_PAGES));
  const size_t mapped =
      is_rationed ? bytes + ALIGNMENT
                  : (size_t)wg_round_up((int64_t)bytes + ALIGNMENT, WG_HUGE_PAGE) + WG_HUGE_PAGE;
  char *base = mmap(NULL, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (base == MAP_FAILED)
    return NULL;
#ifdef MADV_HUGEPAGE
  (void)madvise(base, mapped, MADV_HUGEPAGE);
#endif
  return place_block(base, is_rationed ? ALIGNMENT : WG_HUGE_PAGE, bytes, mapped);
}

/* malloc keeps a freed block of this size for the next, which then needs no fresh pages. */
static wg_block *recycle_block(size_t bytes) {
  char *base = malloc(bytes + (size_t)2 * ALIGNMENT);
  if (!base)
    return NULL;
#ifdef MADV_HUGEPAGE
  const size_t skipped = WG_HUGE_PAGE - (uintptr_t)base % WG_HUGE_PAGE;
  if (bytes >= skipped + WG_HUGE_PAGE)
    (void)madvise(base + skipped, (bytes - skipped) / WG_HUGE_PAGE * WG_HUGE_PAGE, MADV_HUGEPAGE);
#endif
  return place_block(base, ALIGNMENT, bytes, 0);
}

static wg_block *new_block(size_t bytes, int is_zeroed) {
  if (!is_zeroed && bytes <= MOST_RECYCLED)
    return recycle_block(bytes);
  if (bytes >= least_mapped)
    return map_block(bytes);
  char *base = calloc(bytes + (size_t)2 * ALIGNMENT, 1);
  return base ? place_block(base, ALIGNMENT, bytes, 0) : NULL;
}

static void free_block(wg_block *block) {
  atomic_fetch_sub(&live_blocks, 1);
  if (block->mapped)
    (void)munmap(block->base, block->mapped);
  else
    free(block->base);
}

wgrid_status wg_out_of_memory(double bytes) {
  return wg_fail(WGRID_ERROR_MEMORY, "out of memory: could not allocate %s",
                 wg_format_bytes(bytes).text);
}

static void *allocate(wg_arena *arena, int64_t count, size_t element_size, int is_zeroed) {
  const double bytes = (double)count * (double)element_size;
  const int is_possible = count >= 0 && bytes < (double)(SIZE_MAX / 4);
  wg_block *block =
      is_possible && !is_told_to_fail() ? new_block((size_t)count * element_size, is_zeroed) : NULL;
  if (!block) {
    wg_out_of_memory(bytes);
    return NULL;
  }
  atomic_fetch_add(&live_blocks, 1);
  block->next = arena->blocks;
  arena->blocks = block;
  arena->bytes += (int64_t)block->bytes;
  return (char *)block + ALIGNMENT;
}

void *wg_allocate(wg_arena *arena, int64_t count, size_t element_size) {
  return allocate(arena, count, element_size, 1);
}

void *wg_allocate_unzeroed(wg_arena *arena, int64_t bytes) {
  return allocate(arena, bytes, 1, 0);
}

void wg_release(wg_arena *arena, void *data) {
  for (wg_block **link = &arena->blocks; data && *link; link = &(*link)->next) {
    wg_block *block = *link;
    if ((char *)block + ALIGNMENT == data) {
      *link = block->next;
      arena->bytes -= (int64_t)block->bytes;
      free_block(block);
      return;
    }
  }
}

void wg_arena_free(wg_arena *arena) {
  wg_block *block = arena->blocks;
  *arena = (wg_arena){0};
  while (block) {
    wg_block *next = block->next;
    free_block(block);
    block = next;
  }
}

/* 0 if the system does not say. */
static double bytes_in(pages kind) {
  char line[160] = "";
  FILE *file = fopen("/proc/self/statm", "re");
  if (!file)
    return 0;
  char *at = fgets(line, sizeof line, file);
  (void)fclose(file);
  double count = 0;
  for (int place = 0; at && place <= (int)kind; place++)
    count = (double)strtoll(at, &at, 10);
  return count * (double)sysconf(_SC_PAGESIZE);
}

static double room_for(pages kind) {
  const double limit = limit_on(kind);
  return isfinite(limit) ? limit - bytes_in(kind) : limit;
}

double wg_memory_available(void) {
  const double machine = (double)sysconf(_SC_PAGESIZE) * (double)sysconf(_SC_PHYS_PAGES);
  const double shared = fmin(machine > 0 ? machine : HUGE_VAL, wg_cgroup_memory(""));
  return fmax(fmin(shared, fmin(room_for(ALL_PAGES), room_for(DATA_PAGES))), 0);
}

wgrid_status wg_require_memory(double bytes, const char *what) {
  const double available = wg_memory_available();
  if (bytes <= available)
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_MEMORY, "%s needs %s of memory, and this process can have %s", what,
                 wg_format_bytes(bytes).text, wg_format_bytes(available).text);
}

wg_amount wg_format_bytes(double bytes) {
  static const char *const units[] = {"bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
  size_t unit = 0;
  for (; bytes >= 1000 && unit + 1 < WG_COUNT(units); unit++)
    bytes /= 1024;
  wg_amount amount;
  (void)snprintf(amount.text, sizeof amount.text, "%.3g %s", bytes, units[unit]);
  return amount;
}
