/* What a distributed plan holds. */
#ifndef WG_MPI_PLAN_H
#define WG_MPI_PLAN_H

#include "mpi/routes.h"
#include "mpi/wgrid_mpi.h"

/* What wgrid_mpi_info points at. */
typedef struct wg_mpi_figures {
  double ranks, w_range[2], cost, memory;
  double call_seconds, exchange_seconds, wait_seconds;
} wg_mpi_figures;

struct wgrid_mpi_plan {
  wg_arena arena; /* holds the plan too */
  wg_team team;
  wgrid_options options; /* the caller's, with the team's callbacks */
  wgrid_array uvw, freq; /* the caller's */
  int64_t rows, channels;
  wgrid_split split;
  int is_in_place; /* every rank's part is its own rows, so there are no routes */
  wg_routes routes;
  wgrid_plan *part;
  wgrid_array vis, image; /* the part's, made when first needed */
  double part_seconds;    /* of the current call */
  wg_mpi_figures figures;
};

/* wgrid_mpi_plan_create, with messages of another size. */
wgrid_status wg_mpi_plan_create(wgrid_mpi_plan **plan, MPI_Comm comm, const wgrid_array *uvw,
                                const wgrid_array *freq, const wgrid_field *field,
                                const wgrid_splitting *splitting, const wgrid_options *options,
                                int64_t chunk_bytes);

/* Updates the figures at the end of a collective call. */
void wg_mpi_record_call(wgrid_mpi_plan *plan, const char *call, double started);

#endif
