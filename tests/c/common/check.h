/* A small harness: each test is a function, and the output is TAP. */
#ifndef CHECK_H
#define CHECK_H

#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>

#include "wgrid.h"

/* Weak, so that all files of a program share it. Checks may come from any thread. */
struct check_state {
  int tests, failed_tests;
  atomic_int has_checked, failed_checks;
  const char *skipped;
};
__attribute__((weak)) struct check_state check_state;

__attribute__((format(printf, 4, 5))) static inline int
check_report(int holds, const char *file, int line, const char *format, ...) {
  atomic_store_explicit(&check_state.has_checked, 1, memory_order_relaxed);
  if (holds)
    return 1;
  va_list arguments;
  va_start(arguments, format);
  printf("# %s:%d: ", file, line);
  vprintf(format, arguments);
  printf("\n");
  va_end(arguments);
  check_state.failed_checks++;
  return 0;
}

static inline int check_status(wgrid_status got, wgrid_status wanted, const char *file, int line) {
  return check_report(got == wanted, file, line, "status %s, not %s: %s", wgrid_status_name(got),
                      wgrid_status_name(wanted), got ? wgrid_message() : "");
}

/* Each gives whether it held. CHECK takes a printf message after the condition. */
#define CHECK(condition, ...) check_report(!!(condition), __FILE__, __LINE__, __VA_ARGS__)
#define CHECK_STATUS(call, wanted) check_status(call, wanted, __FILE__, __LINE__)
#define CHECK_OK(call) CHECK_STATUS(call, WGRID_OK)

/* Marks the running test as skipped. */
static inline void check_skip(const char *reason) {
  check_state.skipped = reason;
}

/* Reports a test that cannot run here, as for an instruction set that the machine lacks. */
static inline void check_report_skipped(const char *name, const char *reason) {
  printf("ok %d - %s # SKIP %s\n", ++check_state.tests, name, reason);
}

/* A test that neither checks anything nor says why it is skipped has failed. */
static inline void check_run(const char *name, void (*test)(void)) {
  check_state.has_checked = check_state.failed_checks = 0;
  check_state.skipped = NULL;
  test();
  CHECK(check_state.has_checked || check_state.skipped, "%s made no check", name);
  if (check_state.failed_checks)
    check_state.skipped = NULL;
  check_state.failed_tests += check_state.failed_checks > 0;
  printf("%s %d - %s%s%s\n", check_state.failed_checks ? "not ok" : "ok", ++check_state.tests, name,
         check_state.skipped ? " # SKIP " : "", check_state.skipped ? check_state.skipped : "");
  (void)fflush(stdout);
}

#define RUN(test) check_run(#test, test)

/* What main returns. */
static inline int check_finish(void) {
  printf("1..%d\n", check_state.tests);
  return check_state.failed_tests > 0 || check_state.tests == 0;
}

#endif
