/* Under `ulimit -v` and `ulimit -d`, the memory that is said to be available can be had. */
#include "support/posix.h"

#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "check.h"
#include "support/memory.h"

enum { MIB = 1 << 20, ROOM = 128 * MIB };

/* Lowers the limit until about ROOM is left. */
static int leave_room(int resource, const struct rlimit *before) {
  struct rlimit limit = {(rlim_t)1 << 30, before->rlim_max};
  if (setrlimit(resource, &limit) != 0 || wg_memory_available() < ROOM)
    return 0;
  limit.rlim_cur -= (rlim_t)wg_memory_available() - ROOM;
  return setrlimit(resource, &limit) == 0;
}

static void expect_the_room_to_be_real(int resource) {
  struct rlimit before;
  if (getenv("WGRID_TEST_QUICK") || access("/proc/self/statm", R_OK) != 0 ||
      getrlimit(resource, &before) != 0) {
    check_skip("it needs Linux, and neither a sanitizer nor an emulator");
    return;
  }
  for (int64_t block = MIB + 1; block < ROOM / 2; block = 3 * block + 1) {
    if (!leave_room(resource, &before)) {
      check_skip("the limit cannot be set");
      break;
    }
    const double available = wg_memory_available();
    wg_arena arena = {0};
    while (arena.bytes < 2 * (int64_t)ROOM && wg_allocate(&arena, block, 1))
      continue;
    const double got = (double)arena.bytes, left = wg_memory_available();
    wg_arena_free(&arena);
    CHECK(got <= available && got + (double)block > 0.99 * available && left < (double)block + MIB,
          "%g bytes were promised, blocks of %g took %g, and %g were left", available,
          (double)block, got, left);
  }
  (void)setrlimit(resource, &before);
}

static void under_a_limit_on_address_space(void) {
  expect_the_room_to_be_real(RLIMIT_AS);
}

static void under_a_limit_on_data(void) {
  expect_the_room_to_be_real(RLIMIT_DATA);
}

int main(void) {
  RUN(under_a_limit_on_address_space);
  RUN(under_a_limit_on_data);
  return check_finish();
}
