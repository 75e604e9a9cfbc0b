#include "io/system.h"

#include "io/ms/helper.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/numeric.h"

enum { POLL_MILLISECONDS = 50, CHILD_SOCKET = 3, MOST_DESCRIPTORS = 1 << 16 };

wgrid_status wg_require_casacore(void) {
#ifdef WGRID_HAVE_CASACORE
  return WGRID_OK;
#else
  return wg_fail(WGRID_ERROR_UNAVAILABLE,
                 "this wgrid was built without casacore, so it cannot read or write Measurement "
                 "Sets; install a C++ compiler and casacore-dev (Debian, Ubuntu), casacore-devel "
                 "(Fedora) or casacore (conda-forge), then build wgrid again");
#endif
}

/* Sends or receives a whole message, and gives whether the other end is still there. */
static int transfer(int socket, void *message, size_t size, int sends) {
  for (size_t done = 0; done < size;) {
    char *rest = (char *)message + done;
    const ssize_t moved =
        sends ? send(socket, rest, size - done, MSG_NOSIGNAL) : recv(socket, rest, size - done, 0);
    if (moved <= 0 && !(moved < 0 && errno == EINTR))
      return 0;
    done += (size_t)wg_max(moved, 0);
  }
  return 1;
}

/* ---- In the child ---- */

/* The caller's handlers belong to its interpreter. Ctrl-C is for the caller to act on, and a file
 * that grows past `ulimit -f` is to be an error like any other. */
static void reset_signals(void) {
  for (int number = 1; number < NSIG; number++)
    (void)signal(number, number == SIGINT || number == SIGXFSZ ? SIG_IGN : SIG_DFL);
  (void)setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
}

/* The caller's pipes and locks must close when the caller closes them. */
static void keep_only(int socket) {
  (void)dup2(socket, CHILD_SOCKET);
  const int nowhere = open("/dev/null", O_RDWR);
  for (int standard = 0; standard < CHILD_SOCKET; standard++)
    (void)dup2(nowhere, standard);
#ifdef SYS_close_range
  if (syscall(SYS_close_range, CHILD_SOCKET + 1, ~0U, 0) == 0)
    return;
#endif
  const int64_t limit = wg_min(sysconf(_SC_OPEN_MAX), MOST_DESCRIPTORS);
  for (int descriptor = CHILD_SOCKET + 1; descriptor < limit; descriptor++)
    (void)close(descriptor);
}

/* It ends by a signal, so that none of the caller's exit handlers runs and no buffer is flushed. */
static void serve_until_alone(int socket) {
  reset_signals();
  keep_only(socket);
  wg_order order;
  for (wg_reply reply = {0}; transfer(CHILD_SOCKET, &order, sizeof order, 0);) {
#ifdef WGRID_HAVE_CASACORE
    if (reply.status == WGRID_OK)
      wg_casacore_serve(&order, &reply);
#endif
    (void)transfer(CHILD_SOCKET, &reply, sizeof reply, 1);
  }
  for (;;)
    (void)kill(getpid(), SIGKILL);
}

/* ---- In the caller ---- */

static wgrid_status cannot_start(int error) {
  return wg_fail(error == ENOMEM ? WGRID_ERROR_MEMORY : WGRID_ERROR_LIMIT,
                 "%scannot start the process that runs casacore: %s",
                 error == ENOMEM ? "out of memory: " : "", strerror(error));
}

wgrid_status wg_helper_start(wg_helper *helper, wg_run *run, size_t room_bytes) {
  *helper = (wg_helper){.run = run, .shared_bytes = WG_SCRATCH_BYTES + room_bytes};
  void *shared =
      mmap(NULL, helper->shared_bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (shared == MAP_FAILED)
    return cannot_start(errno);
  helper->scratch = shared;
  helper->room = (char *)shared + WG_SCRATCH_BYTES;
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0)
    return cannot_start(errno);
  for (int end = 0; end < 2; end++)
    (void)fcntl(ends[end], F_SETFD, FD_CLOEXEC);
  const pid_t child = fork();
  const int error = errno;
  if (child == 0)
    serve_until_alone(ends[1]);
  (void)close(ends[1]);
  if (child < 0) {
    (void)close(ends[0]);
    return cannot_start(error);
  }
  helper->process = child;
  helper->socket = ends[0];
  return WGRID_OK;
}

/* Gives the signal that ended it, or 0 if the host has collected that already. */
static int collect(wg_helper *helper) {
  int outcome = 0;
  (void)close(helper->socket);
  while (waitpid((pid_t)helper->process, &outcome, 0) < 0 && errno == EINTR)
    continue;
  helper->process = 0;
  return WIFSIGNALED(outcome) ? WTERMSIG(outcome) : 0;
}

void wg_helper_stop(wg_helper *helper) {
  if (helper->process) {
    (void)kill((pid_t)helper->process, SIGKILL);
    (void)collect(helper);
  }
  if (helper->scratch)
    (void)munmap(helper->scratch, helper->shared_bytes);
  *helper = (wg_helper){0};
}

static wgrid_status refuse(const wg_helper *helper, const wg_order *order, char *reason) {
  const int is_subtable = order->table == WG_SUBTABLE;
  const int is_column = order->name[0] && order->errand != WG_OPEN_SUBTABLE &&
                        order->errand != WG_CREATE && order->errand != WG_KEYWORD;
  for (char *letter = reason; *letter; letter++)
    if (*letter > 0 && *letter < ' ')
      *letter = ' ';
  return wg_fail(WGRID_ERROR_FILE, "cannot be %s%s%s%s%s: %s", helper->writes ? "written" : "read",
                 is_column ? " in column " : "", is_column ? order->name : "",
                 !is_subtable ? ""
                 : is_column  ? " of subtable "
                              : " in subtable ",
                 is_subtable ? helper->subtable : "", reason);
}

static wgrid_status refuse_after_death(wg_helper *helper, const wg_order *order) {
  const int number = collect(helper);
  char reason[128];
  (void)snprintf(reason, sizeof reason, "casacore stopped with signal %d; %s", number,
                 number == SIGKILL ? "memory may have run out"
                 : helper->writes  ? "the disk may be full, or the set damaged"
                                   : "the set is damaged, so copy it again");
  return refuse(helper, order, reason);
}

/* A helper that has died shows in the wait. */
wgrid_status wg_helper_post(wg_helper *helper, const char *name, wg_order order) {
  if (helper->posted_count == WG_MOST_POSTED)
    WG_TRY(wg_helper_wait(helper, NULL));
  (void)snprintf(order.name, sizeof order.name, "%s", name ? name : "");
  helper->posted[helper->posted_count++] = order;
  (void)transfer(helper->socket, &order, sizeof order, 1);
  return WGRID_OK;
}

static wgrid_status await_reply(wg_helper *helper, const wg_order *order, wg_reply *reply) {
  struct pollfd watched = {.fd = helper->socket, .events = POLLIN};
  do
    WG_TRY(wg_run_poll(helper->run, helper->run->done));
  while (poll(&watched, 1, POLL_MILLISECONDS) <= 0);
  if (!transfer(helper->socket, reply, sizeof *reply, 0))
    return refuse_after_death(helper, order);
  reply->text[sizeof reply->text - 1] = '\0';
  return reply->status == WGRID_OK ? WGRID_OK : refuse(helper, order, reply->text);
}

wgrid_status wg_helper_wait(wg_helper *helper, wg_reply *reply) {
  wg_reply unwanted;
  for (int k = 0; k < helper->posted_count; k++)
    WG_TRY(await_reply(helper, &helper->posted[k], reply ? reply : &unwanted));
  helper->posted_count = 0;
  return WGRID_OK;
}

wgrid_status wg_helper_ask(wg_helper *helper, const char *name, wg_order order, wg_reply *reply) {
  WG_TRY(wg_helper_post(helper, name, order));
  return wg_helper_wait(helper, reply);
}
