/* Cancellation and progress. The callbacks make a short call long by sleeping in it, so the
 * scenes of a test run at once, each from a thread of its own. */
#include "support/posix.h"

#include <pthread.h>
#include <stdatomic.h>
#include <time.h>

#include "expect.h"

enum { PLANNING = DIRECTIONS, CALLS };

typedef struct scene {
  subject s;
  int call;     /* a direction, or PLANNING */
  double pause; /* seconds that the first question takes */
  int stop_at;  /* the question that is answered with "stop"; 0: none */
  int is_armed; /* the callbacks act only during the call under test */
  pthread_t caller;
  atomic_int strangers; /* callbacks on other threads */
  int questions, reports, is_disordered;
  double started, first_report, fraction;
  wgrid_status status, status_afterwards;
  uint64_t fingerprint_afterwards;
} scene;

static double seconds_now(void) {
  struct timespec now;
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void sleep_for(double seconds) {
  struct timespec left = {(time_t)seconds, (long)(1e9 * fmod(seconds, 1))};
  while (nanosleep(&left, &left) != 0)
    continue;
}

static int is_watching(scene *watched) {
  if (pthread_equal(pthread_self(), watched->caller))
    return watched->is_armed;
  watched->strangers++;
  return 0;
}

/* Outlasts the library's interval between questions, so that it asks at its next chance. */
static int answer(void *context) {
  enum { SLOW_QUESTIONS = 12 };
  scene *watched = context;
  if (!is_watching(watched))
    return 0;
  if (++watched->questions == watched->stop_at)
    return 1;
  if (watched->questions <= SLOW_QUESTIONS && (watched->questions < 4 || watched->pause == 0))
    sleep_for(watched->questions == 1 ? fmax(watched->pause, 0.11) : 0.11);
  return 0;
}

static void report(void *context, double fraction) {
  scene *watched = context;
  if (!is_watching(watched))
    return;
  if (watched->reports++ == 0)
    watched->first_report = seconds_now() - watched->started;
  watched->is_disordered |= !(fraction >= watched->fraction && fraction <= 1);
  watched->fraction = fraction;
}

static void note(void *context, wgrid_level level, const char *text) {
  (void)level;
  (void)text;
  (void)is_watching(context);
}

static void *play(void *context) {
  scene *played = context;
  subject *s = &played->s;
  played->caller = pthread_self();
  s->options.callbacks =
      (wgrid_callbacks){.context = played, .log = note, .progress = report, .cancel = answer};
  if (played->call != PLANNING)
    (void)subject_plan(s);
  played->started = seconds_now();
  played->is_armed = 1;
  played->status =
      played->call == PLANNING ? subject_plan(s) : subject_apply(s, (direction)played->call);
  played->is_armed = 0;
  if (played->call == PLANNING && !s->plan)
    (void)subject_plan(s);
  played->status_afterwards = subject_apply_all(s, &played->fingerprint_afterwards);
  subject_destroy(s);
  return NULL;
}

static problem staged_problem(uint64_t seed) {
  const dimensions size = {seed % 3 ? full_or_quick(80, 30) : 14, 40, 36, 32};
  problem p = problem_observed(seed, seed % 2 ? 0 : 2, size);
  p.options.nthreads = seed % 2 ? 2 : 1;
  p.options.verbosity = 2;
  p.options.method = seed % 3 ? WGRID_GRIDDING : WGRID_DIRECT;
  return p;
}

/* Plays the scenes, and checks what must hold in any: that a call is cancelled just when it was
 * told to stop, and that the plan then gives the bits of an undisturbed one. */
static void play_all(const problem *p, scene *scenes, int count) {
  subject calm = subject_of(p);
  uint64_t fingerprint = 0;
  if (CHECK_OK(subject_plan(&calm)))
    CHECK_OK(subject_apply_all(&calm, &fingerprint));
  subject_destroy(&calm);
  pthread_t *threads = scratch(count, sizeof(pthread_t));
  int started = 0;
  while (started < count && pthread_create(&threads[started], NULL, play, &scenes[started]) == 0)
    started++;
  CHECK(started == count, "cannot start the threads");
  for (int k = 0; k < started; k++) {
    pthread_join(threads[k], NULL);
    const scene *played = &scenes[k];
    const int was_stopped = played->stop_at && played->questions >= played->stop_at;
    CHECK(played->status == (was_stopped ? WGRID_ERROR_CANCELLED : WGRID_OK),
          "call %d, stopped at question %d of %d: status %s", played->call, played->stop_at,
          played->questions, wgrid_status_name(played->status));
    CHECK(played->status_afterwards == WGRID_OK && played->fingerprint_afterwards == fingerprint,
          "call %d, stopped at question %d, spoils the plan", played->call, played->stop_at);
    CHECK(played->strangers == 0, "call %d calls back on another thread", played->call);
  }
}

/* Later questions come from later stages. */
static void cancelling_leaves_the_plan_good(uint64_t seed) {
  static const int stops[] = {1, 3, 2, 4, 5, 6, 8, 11};
  const problem p = staged_problem(seed);
  const int count = CALLS * (is_quick() ? 2 : LENGTH(stops));
  scene *scenes = scratch(count, sizeof *scenes);
  for (int k = 0; k < count; k++)
    scenes[k] = (scene){.s = subject_of(&p), .call = k % CALLS, .stop_at = stops[k / CALLS]};
  play_all(&p, scenes, count);
  for (int call = 0; call < CALLS; call++)
    CHECK(scenes[call].questions > 0, "call %d never asks whether to stop", call);
}

/* Each direction runs to its end, is stopped early, and runs with progress off. */
static void progress_starts_late_and_ends_at_one(uint64_t seed) {
  enum { WHOLE, STOPPED, SILENCED, KINDS };
  const problem p = staged_problem(seed);
  scene *scenes = scratch(KINDS * DIRECTIONS, sizeof *scenes);
  for (int k = 0; k < KINDS * DIRECTIONS; k++) {
    scenes[k] = (scene){.s = subject_of(&p), .call = k / KINDS, .pause = 2.05};
    scenes[k].stop_at = k % KINDS == STOPPED ? 3 : 0;
    scenes[k].s.options.progress = k % KINDS != SILENCED;
    scenes[k].s.options.nthreads = 1; /* or the others would finish during the pause */
  }
  play_all(&p, scenes, KINDS * DIRECTIONS);
  for (int k = 0; k < KINDS * DIRECTIONS; k++) {
    const scene *played = &scenes[k];
    const char *name = direction_names[played->call];
    if (k % KINDS == SILENCED) {
      CHECK(played->reports == 0, "%s reports with progress off", name);
    } else if (CHECK(played->reports > 1, "%s reports %d times", name, played->reports)) {
      CHECK(played->first_report >= 2, "%s reports after %.2f s", name, played->first_report);
      CHECK(!played->is_disordered, "the fractions of %s do not rise from 0 to 1", name);
      CHECK(played->fraction == 1, "%s ends at %.17g", name, played->fraction);
    }
  }
}

int main(void) {
  RUN_CASES(cancelling_leaves_the_plan_good, 3);
  RUN_CASES(progress_starts_late_and_ends_at_one, 1);
  return check_finish();
}
