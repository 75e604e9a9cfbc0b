/* The arrays that multiply a rank's samples, on their way to the parts. All calls are collective,
 * and a rank that lacks an array which others have counts as having ones. */
#ifndef WG_MPI_FACTORS_H
#define WG_MPI_FACTORS_H

#include "mpi/routes.h"

/* `given`, which is wgt or mask and is yet to be checked. On a rank with as many rows as channels,
 * a vector would be for the rows: if the other ranks' are for the channels, so is this one. */
wgrid_array wg_settle_vector(const wg_team *team, const wgrid_array *given, int64_t rows,
                             int64_t channels);

/* The part's wgt or mask, from this rank's, seen as rows x channels. One value per row stays so, as
 * does one per channel that all the ranks agree on. */
wgrid_status wg_send_weights(const wg_routes *routes, wg_team *team, wg_arena *arena,
                             const wgrid_array *own, int is_mask, wgrid_array *part);

/* The part's beam_rows, from this rank's rows x beams. */
wgrid_status wg_send_beam_rows(const wg_routes *routes, wg_team *team, wg_arena *arena,
                               const wgrid_array *own, int64_t beams, wgrid_array *part);

#endif
