/* How every collective call on a plan begins and ends. */
#ifndef WG_MPI_CALLS_H
#define WG_MPI_CALLS_H

#include "mpi/state.h"
#include "plan/operands.h"

typedef enum wg_mpi_call {
  WG_MPI_FORWARD = WG_FORWARD,
  WG_MPI_ADJOINT = WG_ADJOINT,
  WG_MPI_NORMAL = WG_NORMAL,
  WG_MPI_REWEIGHT,
  WG_MPI_PLAN
} wg_mpi_call;

/* Collective: refuses, unless every rank makes this call on this plan. */
wgrid_status wg_mpi_begin_call(const wgrid_mpi_plan *plan, wg_mpi_call call);

/* Collective: wg_agree for the status of work on the part, which began at `started`. A failure
 * names a row as the rank that holds it counts it. */
wgrid_status wg_mpi_agree_on_part(wgrid_mpi_plan *plan, double started, wgrid_status status);

/* Updates the figures. */
void wg_mpi_end_call(wgrid_mpi_plan *plan, wg_mpi_call call, double started);

#endif
