/* The first touch of memory, judged by the system's own guards and its record of resident pages. */
#include "support/posix.h"

#include <sys/mman.h>
#include <unistd.h>

#include "refusal.h"
#include "support/pages.h"

enum { ROOM = 16 * WG_HUGE_PAGE };

/* Any access to it is fatal, until a part is opened. */
static char *map_closed(void) {
  char *room = mmap(NULL, ROOM, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return CHECK(room != MAP_FAILED, "no room could be mapped") ? room : NULL;
}

static void open_part(char *start, int64_t bytes) {
  CHECK(mprotect(start, (size_t)bytes, PROT_READ | PROT_WRITE) == 0, "a part stays closed");
}

static wg_run *on_threads(wg_run *run, uint64_t seed) {
  wg_run_begin(run, &(wgrid_callbacks){0}, 0, 1 + (int)(seed % 4));
  return run;
}

static void touching_keeps_within_the_range_and_changes_nothing(uint64_t seed) {
  generator random = {seed};
  const int64_t page = sysconf(_SC_PAGESIZE), half = ROOM / 2 / page;
  char *room = map_closed();
  if (!room)
    return;
  char *data = room + page * (1 + draw_index(&random, half - 1));
  const int64_t bytes = page * (1 + draw_index(&random, half - 1));
  open_part(data, bytes);
  memset(data, 0x5a, (size_t)bytes);
  const int64_t skipped = 8 * (int64_t)draw_index(&random, 100);
  const wgrid_array result =
      wgrid_row_major(data + skipped, WGRID_FLOAT32, (bytes - skipped) / 8, 2);
  wg_run run;
  CHECK_OK(wg_touch_pages(on_threads(&run, seed), data + skipped, bytes - skipped));
  CHECK_OK(wg_touch_result(&run, &result, WG_PAGE));
  int64_t changed = 0;
  for (int64_t at = 0; at < bytes; at++)
    changed += data[at] != 0x5a;
  CHECK(changed == 0, "%" PRId64 " bytes changed", changed);
  (void)munmap(room, ROOM);
}

static void the_gaps_of_a_result_are_left_alone(uint64_t seed) {
  const int along = (int)(seed % 2);
  char *room = map_closed();
  if (!room)
    return;
  open_part(room, ROOM / 4);
  open_part(room + ROOM / 2, ROOM / 4);
  wgrid_array result = {.data = room, .type = WGRID_FLOAT64};
  result.shape[along] = ROOM / 4 / 8;
  result.stride[along] = 1;
  result.shape[!along] = 2;
  result.stride[!along] = ROOM / 2 / 8;
  wg_run run;
  CHECK_OK(wg_touch_result(on_threads(&run, seed), &result, WG_PAGE));
  (void)munmap(room, ROOM);
}

#ifdef __linux__
static void a_fresh_result_becomes_resident(uint64_t seed) {
  const int64_t pages = ROOM / sysconf(_SC_PAGESIZE), columns = seed / 4 % 2 ? 1 : 16;
  char *room = map_closed();
  if (!room)
    return;
  open_part(room, ROOM);
  const wgrid_array result = (seed % 2 ? wgrid_row_major : wgrid_column_major)(
      room, WGRID_COMPLEX64, ROOM / 8 / columns, columns);
  wg_run run;
  CHECK_OK(wg_touch_result(on_threads(&run, seed), &result, WG_PAGE));
  unsigned char *states = scratch(pages, 1);
  CHECK(mincore(room, ROOM, states) == 0, "the system keeps no record");
  int64_t absent = 0;
  for (int64_t page = 0; page < pages; page++)
    absent += !(states[page] & 1);
  /* One thread has no other to contest a page, so it touches none. */
  CHECK(absent == (run.nthreads == 1 ? pages : 0), "%" PRId64 " pages were not touched", absent);
  (void)munmap(room, ROOM);
}
#endif

int main(void) {
  RUN_CASES(touching_keeps_within_the_range_and_changes_nothing, 20);
  RUN_CASES(the_gaps_of_a_result_are_left_alone, 2);
#ifdef __linux__
  RUN_CASES(a_fresh_result_becomes_resident, 8);
#endif
  return check_finish();
}
