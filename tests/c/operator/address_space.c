/* Under `ulimit -v` a call works or is refused, although FFTW aborts when its allocation fails
 * and libgomp exits when it cannot start a thread. The library runs serially in a forked child,
 * so each trial is this program run again, as `address_space SEED KIB THREADS`. */
#include "support/posix.h"

#include <sys/resource.h>

#include "child.h"
#include "refusal.h"

#ifndef __has_feature
#define __has_feature(name) 0 /* NOLINT(bugprone-reserved-identifier) */
#endif
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) ||                               \
    __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
enum { IS_SANITIZED = 1 };
#else
enum { IS_SANITIZED = 0 };
#endif

/* A trial's exit codes. */
enum { WORKED = 10, REFUSED, WENT_WRONG };

enum { ROOM_SEED = 1 << 30 }; /* asks for try_leaving_room */

static const char *program;

/* The size of this process, or 0. */
static rlim_t bytes_mapped(void) {
  char line[64] = "";
  FILE *file = fopen("/proc/self/statm", "r");
  if (!file)
    return 0;
  const rlim_t pages = fgets(line, sizeof line, file) ? strtoull(line, NULL, 10) : 0;
  (void)fclose(file);
  return pages * (rlim_t)sysconf(_SC_PAGESIZE);
}

/* Seed 0 asks for an image whose grids take gigabytes. */
static int try_within(uint64_t seed, rlim_t room, int nthreads) {
  problem p = problem_observed(seed, seed % 2 ? 0 : 3, (dimensions){8, 4, 100, 90});
  p.options.nthreads = nthreads;
  const reference exact = reference_of(&p);
  subject s = subject_of(&p);
  if (seed == 0)
    s.field = (wgrid_field){{200000, 200000}, {1e-6, 1e-6}};
  struct rlimit before;
  if (getrlimit(RLIMIT_AS, &before) != 0 ||
      setrlimit(RLIMIT_AS, &(struct rlimit){bytes_mapped() + room, before.rlim_max}) != 0)
    return WENT_WRONG;
  uint64_t fingerprint;
  wgrid_status status = subject_plan(&s);
  if (status == WGRID_OK && seed != 0)
    status = subject_apply_all(&s, &fingerprint);
  (void)setrlimit(RLIMIT_AS, &before);
  if (status == WGRID_OK && seed != 0) {
    expect_accuracy(&s, &exact, FORWARD);
    expect_accuracy(&s, &exact, ADJOINT);
  } else if (CHECK_STATUS(status, WGRID_ERROR_MEMORY)) {
    CHECK(largest_amount_mentioned() > 0, "\"%s\" lacks the amount", wgrid_message());
  }
  subject_destroy(&s);
  CHECK(wg_live_blocks() == 0, "blocks leaked");
  return check_state.failed_checks ? WENT_WRONG : status == WGRID_OK ? WORKED : REFUSED;
}

/* The hosts allocate a result after the plan. The fastest plan would take `room` nearly whole. */
static int try_leaving_room(rlim_t room) {
  enum { ROWS = 60000, CHANNELS = 128 };
  static double uvw[3 * ROWS], freq[CHANNELS];
  generator random = {1};
  for (int k = 0; k < 3 * ROWS; k++)
    uvw[k] = draw_uniform(&random, -3000, 3000);
  for (int c = 0; c < CHANNELS; c++)
    freq[c] = 1e9 + 7e6 * c;
  const wgrid_array rows = wgrid_row_major(uvw, WGRID_FLOAT64, ROWS, 3),
                    channels = wgrid_row_major(freq, WGRID_FLOAT64, CHANNELS, 1);
  wgrid_options options;
  wgrid_options_init(&options, sizeof options);
  options.nthreads = 1;
  struct rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) != 0 ||
      setrlimit(RLIMIT_AS, &(struct rlimit){bytes_mapped() + room, limit.rlim_max}) != 0)
    return WENT_WRONG;
  wgrid_plan *plan;
  if (wgrid_plan_create(&plan, &rows, &channels, &(wgrid_field){{256, 256}, {2e-5, 2e-5}},
                        &options) != WGRID_OK)
    return REFUSED;
  void *volatile result = malloc(sizeof(double[2]) * ROWS * CHANNELS);
  const int code = result ? WORKED : WENT_WRONG;
  free(result);
  wgrid_plan_destroy(plan);
  return code;
}

static int start_trial(void *numbers) {
  char words[3][24];
  for (int k = 0; k < 3; k++)
    (void)snprintf(words[k], sizeof words[k], "%" PRIu64, ((const uint64_t *)numbers)[k]);
  execl(program, program, words[0], words[1], words[2], (char *)NULL);
  return WENT_WRONG;
}

static int trial(uint64_t seed, uint64_t kib, uint64_t nthreads) {
  const int code = run_in_child(start_trial, (uint64_t[]){seed, kib, nthreads});
  CHECK(code == WORKED || code == REFUSED, "`%s %" PRIu64 " %" PRIu64 " %" PRIu64 "` gave %d",
        program, seed, kib, nthreads, code);
  return code;
}

static int can_limit(void) {
  if (IS_SANITIZED || is_quick())
    check_skip("sanitizers and emulators need address space of their own");
  else if (bytes_mapped() == 0)
    check_skip("the size of the process is unknown");
  return !check_state.skipped;
}

/* From no room at all up to 256 MiB, which holds the job but not the stacks of 64 threads. */
static void expect_any_limit(uint64_t seed, uint64_t nthreads) {
  enum { AMPLE = 256 << 10 };
  if (!can_limit())
    return;
  generator g = {seed};
  int refusals = trial(seed, 0, nthreads) == REFUSED;
  for (uint64_t kib = 32; kib < AMPLE; kib += (uint64_t)((double)kib * draw_uniform(&g, 0.2, 0.6)))
    refusals += trial(seed, kib, nthreads) == REFUSED;
  CHECK(refusals > 0, "no limit was too low");
  CHECK(trial(seed, AMPLE, nthreads) == WORKED, "256 MiB are too few for a small job");
}

static void any_limit_on_one_thread(uint64_t seed) {
  expect_any_limit(seed, 1);
}

static void any_limit_on_many_threads(uint64_t seed) {
  expect_any_limit(seed, seed % 2 ? 64 : 4);
}

static void large_image_under_a_limit(uint64_t seed) {
  if (can_limit())
    CHECK(trial(0, 64 << 10, seed % 2 ? 1 : 64) == REFUSED, "the image was not refused");
}

static void a_plan_leaves_room_for_its_result(uint64_t seed) {
  if (can_limit())
    CHECK(trial(ROOM_SEED, (150 + 35 * seed) << 10, 1) == WORKED, "the job was refused");
}

int main(int argc, char **argv) {
  program = argv[0];
  if (argc == 4 && strtoull(argv[1], NULL, 10) == ROOM_SEED)
    return try_leaving_room(strtoull(argv[2], NULL, 10) << 10);
  if (argc == 4)
    return try_within(strtoull(argv[1], NULL, 10), strtoull(argv[2], NULL, 10) << 10,
                      (int)strtol(argv[3], NULL, 10));
  RUN_CASES(any_limit_on_one_thread, 2);
  RUN_CASES(any_limit_on_many_threads, 2);
  RUN_CASES(large_image_under_a_limit, 2);
  RUN_CASES(a_plan_leaves_room_for_its_result, 3);
  return check_finish();
}
