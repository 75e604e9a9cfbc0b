#include "support/posix.h"

#include "mpi/team.h"

#include <limits.h>
#include <stdio.h>
#include <time.h>

#include "support/array.h"
#include "support/numeric.h"
#include "support/run.h"

static const double poll_interval = 0.1, spin_time = 2e-4; /* seconds */

static int is_mpi_running(void) {
  int has_begun, has_ended;
  MPI_Initialized(&has_begun);
  MPI_Finalized(&has_ended);
  return has_begun && !has_ended;
}

wgrid_status wg_require_mpi(void) {
  if (is_mpi_running())
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_VALUE,
                 "MPI is not running; use plans between MPI_Init_thread and MPI_Finalize");
}

wgrid_status wg_team_open(wg_team *team, MPI_Comm comm, int64_t chunk_bytes) {
  WG_TRY(wg_require_mpi());
  int is_inter = 0;
  if (comm != MPI_COMM_NULL)
    MPI_Comm_test_inter(comm, &is_inter);
  if (comm == MPI_COMM_NULL || is_inter)
    return wg_fail(WGRID_ERROR_VALUE,
                   "comm is %s; it must be an intracommunicator, such as MPI_COMM_WORLD",
                   is_inter ? "an intercommunicator" : "MPI_COMM_NULL");
  *team = (wg_team){.chunk_bytes = chunk_bytes};
  if (MPI_Comm_dup(comm, &team->comm) != MPI_SUCCESS)
    return wg_fail(WGRID_ERROR_LIMIT, "MPI could not duplicate comm; destroy some plans");
  /* Ranks that cannot reach each other cannot agree to stop either. */
  MPI_Comm_set_errhandler(team->comm, MPI_ERRORS_ARE_FATAL);
  MPI_Comm_rank(team->comm, &team->rank);
  MPI_Comm_size(team->comm, &team->size);
  return WGRID_OK;
}

void wg_team_close(wg_team *team) {
  if (is_mpi_running())
    MPI_Comm_free(&team->comm);
}

static void relay_log(void *context, wgrid_level level, const char *text) {
  const wgrid_callbacks *caller = &((const wg_team *)context)->caller;
  caller->log(caller->context, level, text);
}

static void relay_progress(void *context, double fraction) {
  const wgrid_callbacks *caller = &((const wg_team *)context)->caller;
  caller->progress(caller->context, fraction);
}

static int should_stop(void *context) {
  wg_team *team = context;
  if (!team->has_heard_alarm)
    MPI_Iprobe(MPI_ANY_SOURCE, WG_ALARM_TAG, team->comm, &team->has_heard_alarm, MPI_STATUS_IGNORE);
  return team->has_heard_alarm ||
         (team->caller.cancel && team->caller.cancel(team->caller.context));
}

wgrid_callbacks wg_team_callbacks(wg_team *team) {
  return (wgrid_callbacks){.context = team,
                           .log = team->caller.log ? relay_log : NULL,
                           .progress = team->caller.progress ? relay_progress : NULL,
                           .cancel = should_stop};
}

wgrid_status wg_team_poll(wg_team *team) {
  const double now = wg_seconds();
  if (now - team->polled < poll_interval)
    return WGRID_OK;
  team->polled = now;
  return should_stop(team) ? wg_fail(WGRID_ERROR_CANCELLED, "interrupted") : WGRID_OK;
}

/* Tells the ranks that are still working to stop. Returns how many alarms each will get. */
static int sound_alarm(const wg_team *team) {
  if (team->has_heard_alarm)
    return 0;
  for (int rank = 0; rank < team->size; rank++) {
    MPI_Request request;
    MPI_Isend(NULL, 0, MPI_BYTE, rank, WG_ALARM_TAG, team->comm, &request);
    MPI_Request_free(&request);
  }
  return 1;
}

/* Sleeps rather than spins, and the caller can still cancel. */
static wgrid_status await_all(wg_team *team, wgrid_status status, int *alarms) {
  const double started = wg_seconds();
  MPI_Request barrier;
  MPI_Ibarrier(team->comm, &barrier);
  for (int is_complete = 0; !is_complete; MPI_Test(&barrier, &is_complete, MPI_STATUS_IGNORE)) {
    if (wg_seconds() - started < spin_time)
      continue;
    (void)nanosleep(&(struct timespec){.tv_nsec = 50000}, NULL);
    if (status == WGRID_OK && (status = wg_team_poll(team)) != WGRID_OK)
      *alarms = sound_alarm(team);
  }
  team->wait_seconds += wg_seconds() - started;
  return status;
}

static wgrid_status tell_failure(wg_team *team, wgrid_status status, int culprit, int alarms) {
  MPI_Allreduce(MPI_IN_PLACE, &alarms, 1, MPI_INT, MPI_SUM, team->comm);
  while (alarms-- > 0)
    MPI_Recv(NULL, 0, MPI_BYTE, MPI_ANY_SOURCE, WG_ALARM_TAG, team->comm, MPI_STATUS_IGNORE);
  team->has_heard_alarm = 0;
  team->culprit = culprit;
  struct {
    wgrid_status status;
    char message[WG_MESSAGE_SIZE];
  } failure = {.status = status};
  (void)snprintf(failure.message, sizeof failure.message, "%s", wgrid_message());
  MPI_Bcast(&failure, sizeof failure, MPI_BYTE, culprit, team->comm);
  return wg_fail(failure.status, "rank %d: %s", culprit, failure.message);
}

wgrid_status wg_agree(wg_team *team, wgrid_status status) {
  int alarms = status == WGRID_OK ? 0 : sound_alarm(team);
  status = await_all(team, status, &alarms);
  /* A rank that was only told to stop has nothing to report: the one that told it has. */
  const int is_at_fault = alarms || (status != WGRID_OK && status != WGRID_ERROR_CANCELLED);
  int culprit = is_at_fault ? team->rank : INT_MAX;
  MPI_Allreduce(MPI_IN_PLACE, &culprit, 1, MPI_INT, MPI_MIN, team->comm);
  return culprit == INT_MAX ? status : tell_failure(team, status, culprit, alarms);
}

void wg_team_reduce(const wg_team *team, void *values, int64_t count, wgrid_type type, MPI_Op op) {
  const int64_t size = (int64_t)wg_type_size(type);
  /* MPI shares each chunk out among the ranks. */
  const int64_t chunk = wg_clamp(team->chunk_bytes * team->size / size, 1, INT_MAX / size);
  for (int64_t done = 0; team->size > 1 && done < count; done += chunk)
    MPI_Allreduce(MPI_IN_PLACE, (char *)values + done * size, (int)wg_min(chunk, count - done),
                  type == WGRID_FLOAT32 ? MPI_FLOAT : MPI_DOUBLE, op, team->comm);
}

int wg_team_any(const wg_team *team, int is_so) {
  MPI_Allreduce(MPI_IN_PLACE, &is_so, 1, MPI_INT, MPI_LOR, team->comm);
  return is_so;
}

void wg_team_range(const wg_team *team, int64_t value, int64_t range[2]) {
  MPI_Allreduce((int64_t[]){-value, value}, range, 2, MPI_INT64_T, MPI_MAX, team->comm);
  range[0] = -range[0];
}

void wg_team_broadcast(const wg_team *team, void *data, int64_t bytes) {
  for (int64_t done = 0; done < bytes; done += team->chunk_bytes)
    MPI_Bcast((char *)data + done, (int)wg_min(team->chunk_bytes, bytes - done), MPI_BYTE, 0,
              team->comm);
}

wgrid_status wg_hand_over(wgrid_status status) {
  if (status != WGRID_OK)
    wgrid_set_message(wgrid_message());
  return status;
}
