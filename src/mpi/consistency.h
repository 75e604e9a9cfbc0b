/* The arguments that must be the same on every rank. */
#ifndef WG_CONSISTENCY_H
#define WG_CONSISTENCY_H

#include "mpi/team.h"
#include "partition/census.h"

/* Collective: refuses, on every rank, any that differ from rank 0's. */
wgrid_status wg_check_consistency(wg_team *team, const wg_census *census, wgrid_split split);

#endif
