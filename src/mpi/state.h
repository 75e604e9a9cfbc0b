/* What a distributed plan holds. */
#ifndef WG_MPI_STATE_H
#define WG_MPI_STATE_H

#include "mpi/routes.h"
#include "mpi/wgrid_mpi.h"

/* Room that calls reuse. */
typedef struct wg_mpi_buffer {
  void *data;
  int64_t bytes;
} wg_mpi_buffer;

/* What a plan has in common with those that were reweighted from it. */
typedef struct wg_mpi_family {
  wg_arena arena;      /* holds the family too */
  int64_t alive, made; /* plans */
  wg_team team;
  wgrid_options options;  /* the caller's, with the team's callbacks */
  int64_t rows, channels; /* the caller's */
  wgrid_split split;
  double w_range[2], cost; /* of this rank's part */
  int is_in_place;         /* every rank's part is its own rows, so there are no routes */
  wg_routes routes;
  wg_mpi_buffer vis, images; /* the part's */
} wg_mpi_family;

/* What wgrid_mpi_info points at. */
typedef struct wg_mpi_figures {
  double ranks, memory;
  double call_seconds, exchange_seconds, wait_seconds;
} wg_mpi_figures;

struct wgrid_mpi_plan {
  wg_arena arena; /* holds the plan too, and its part's weights */
  wg_mpi_family *family;
  int64_t serial; /* among the family's plans */
  wgrid_plan *part;
  double part_seconds; /* of the current call */
  wg_mpi_figures figures;
};

#endif
