/* The ranks, and how they succeed or fail together.
 *
 * Work that can fail on one rank never communicates. It ends in wg_agree, so that either all the
 * ranks go on to the next exchange or none does. */
#ifndef WG_TEAM_H
#define WG_TEAM_H

#include <mpi.h>

#include "support/status.h"

enum { WG_ALARM_TAG = 1, WG_ROWS_TAG = 2 };

typedef struct wg_team {
  MPI_Comm comm; /* a private copy */
  int rank, size;
  int64_t chunk_bytes;    /* messages are cut to this, so that MPI's int counts are enough */
  wgrid_callbacks caller; /* this rank's */
  int has_heard_alarm;    /* another rank has failed since the last agreement */
  int culprit;            /* the rank at fault in the last failure */
  double polled, wait_seconds;
} wg_team;

/* These two fail alone. */
wgrid_status wg_require_mpi(void);
wgrid_status wg_team_open(wg_team *team, MPI_Comm comm, int64_t chunk_bytes);

void wg_team_close(wg_team *team);

/* The caller's callbacks, but `cancel` is also true once another rank has failed. */
wgrid_callbacks wg_team_callbacks(wg_team *team);

/* For loops outside the core: fails if the caller has cancelled or another rank has failed. */
wgrid_status wg_team_poll(wg_team *team);

/* If any rank's `status` is a failure, gives every rank the lowest such rank's, and its message. */
wgrid_status wg_agree(wg_team *team, wgrid_status status);

/* In place, on every rank. `type` is FLOAT32 or FLOAT64. */
void wg_team_reduce(const wg_team *team, void *values, int64_t count, wgrid_type type, MPI_Op op);

/* Whether it is so on any rank. */
int wg_team_any(const wg_team *team, int is_so);

/* The least and the greatest of the ranks' values. */
void wg_team_range(const wg_team *team, int64_t value, int64_t range[2]);

/* From rank 0. */
void wg_team_broadcast(const wg_team *team, void *data, int64_t bytes);

/* What a public call returns: hands a failure's message to the caller's libwgrid. */
wgrid_status wg_hand_over(wgrid_status status);

#endif
