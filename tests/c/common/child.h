/* Running part of a test in a child process. Include "support/posix.h" first. */
#ifndef CHILD_H
#define CHILD_H

#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

/* What `work` returns in a forked child, or -1 after a failed check if the child crashed or hung.
 * libgomp exits with 1, so `work` should not return that. */
static inline int run_in_child(int (*work)(void *context), void *context) {
  enum { HUNG_AFTER = 120 }; /* seconds */
  (void)fflush(stdout);
  const pid_t child = fork();
  if (child == 0) {
    alarm(HUNG_AFTER);
    const int code = work(context);
    (void)fflush(stdout);
    _exit(code);
  }
  int status = 0;
  if (!CHECK(child > 0 && waitpid(child, &status, 0) == child, "cannot run a child") ||
      !CHECK(WIFEXITED(status), "the child died of signal %d", WTERMSIG(status)))
    return -1;
  return WEXITSTATUS(status);
}

#endif
