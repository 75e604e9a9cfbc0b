/* Making a distributed plan. */
#ifndef WG_MPI_PLAN_H
#define WG_MPI_PLAN_H

#include "mpi/state.h"

/* wgrid_mpi_plan_create, with messages of another size. */
wgrid_status wg_mpi_plan_create(wgrid_mpi_plan **plan, MPI_Comm comm, const wgrid_array *uvw,
                                const wgrid_array *freq, const wgrid_field *field,
                                const wgrid_splitting *splitting, const wgrid_options *options,
                                int64_t chunk_bytes);

#endif
