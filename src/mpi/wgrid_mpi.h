/* One wgrid operator across the ranks of an MPI communicator.
 *
 * Each rank passes the rows that it holds, any number of them, and its visibilities keep that
 * order. Images are whole: every rank passes the same one, and gets the same result.
 *
 * All calls but the two _info ones are collective. They return the same status on every rank, and
 * wgrid_message gives the same text, which names the rank at fault (from 0, as MPI counts). After
 * an error the plan is still good. Only a call that has no way to reach the others fails alone:
 * one with a NULL plan or communicator, or outside MPI_Init and MPI_Finalize. A failure of MPI
 * itself ends the job.
 *
 * MPI is called on the caller's thread only, so MPI_THREAD_FUNNELED is enough.
 *
 * SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef WGRID_MPI_H
#define WGRID_MPI_H

#include <mpi.h>

#include "wgrid.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct wgrid_mpi_plan wgrid_mpi_plan;

/* As wgrid_plan_create, and it borrows the same arrays. `uvw`, wgt, mask and beam_rows are this
 * rank's, and so are the callbacks, nthreads, max_memory, verbosity, progress and warnings. All
 * else must be the same on every rank. `splitting` and `options` may be NULL.
 *
 * On a rank with as many rows as channels, a vector wgt or mask is for the rows, unless every other
 * rank's vector that is not in doubt is for the channels. A rows x channels view with a zero
 * stride is never in doubt. */
wgrid_status wgrid_mpi_plan_create(wgrid_mpi_plan **plan, MPI_Comm comm, const wgrid_array *uvw,
                                   const wgrid_array *freq, const wgrid_field *field,
                                   const wgrid_splitting *splitting, const wgrid_options *options);
void wgrid_mpi_plan_destroy(wgrid_mpi_plan *plan);

/* As wgrid_reweight, with this rank's weights; only they move. The two plans share buffers and a
 * communicator, so their calls must not overlap. Either may be destroyed first. */
wgrid_status wgrid_mpi_reweight(wgrid_mpi_plan **reweighted, const wgrid_mpi_plan *plan,
                                const wgrid_array *wgt);

/* The arrays may be stacks, of as many slices on every rank. */
wgrid_status wgrid_mpi_forward(wgrid_mpi_plan *plan, const wgrid_array *image,
                               const wgrid_array *vis);
wgrid_status wgrid_mpi_adjoint(wgrid_mpi_plan *plan, const wgrid_array *vis,
                               const wgrid_array *image);

/* No visibility moves between the ranks. */
wgrid_status wgrid_mpi_normal(wgrid_mpi_plan *plan, const wgrid_array *image,
                              const wgrid_array *result);

/* As wgrid_forward_stack and its like. */
wgrid_status wgrid_mpi_forward_stack(wgrid_mpi_plan *plan, int64_t slices,
                                     const wgrid_array *images, const wgrid_array *vis);
wgrid_status wgrid_mpi_adjoint_stack(wgrid_mpi_plan *plan, int64_t slices, const wgrid_array *vis,
                                     const wgrid_array *images);
wgrid_status wgrid_mpi_normal_stack(wgrid_mpi_plan *plan, int64_t slices, const wgrid_array *images,
                                    const wgrid_array *results);

/* As wgrid_info_entry, for the part that this rank computes. These come before a plan's entries:
 *   ranks, split, w_range, cost (as in wgrid_parts), memory.exchange (bytes, beside `memory`),
 *   and the last collective call's seconds: time.call, of which time.exchange went on moving and
 *   checking data and time.wait on waiting for other ranks. */
const char *wgrid_mpi_info_entry(const wgrid_mpi_plan *plan, int index, wgrid_array *value);
wgrid_status wgrid_mpi_info(const wgrid_mpi_plan *plan, const char *name, wgrid_array *value);

#ifdef __cplusplus
}
#endif

#endif
