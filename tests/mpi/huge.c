/* More than 2^31 samples, all held by the last rank and sent to their parts, which takes 17.3 GB:
 * `make check-huge-mpi`, outside `make check`. Rank 0 prints TAP. */
#include "huge.h"
#include "mpi/wgrid_mpi.h"

static int rank, ranks;

/* Zero but for the small problem's samples, so most of it is never given memory. */
static wgrid_array sparse_vis(const huge *job, int64_t rows) {
  float *parts = scratch(rows * job->channels, 2 * sizeof *parts);
  const wgrid_array vis = wgrid_row_major(parts, WGRID_COMPLEX64, rows, job->channels);
  for (int64_t k = 0; rows > 0 && k < matrix_length(job->part.vis); k++)
    parts[2 * offset_of(job, &vis, k / 2) + k % 2] = (float)job->part.vis.at[k];
  return vis;
}

static void adjoint_reads_every_sample(void) {
  const huge job = huge_problem(1, 2);
  const int64_t rows = rank == ranks - 1 ? job.rows : 0;
  const wgrid_array uvw = wgrid_row_major(job.uvw.at, WGRID_FLOAT64, rows, 3);
  const wgrid_array freq = wgrid_row_major(job.freq.at, WGRID_FLOAT64, job.channels, 1);
  const wgrid_array vis = sparse_vis(&job, rows);
  const reference exact = reference_of(&job.part);
  const subject s = subject_of(&job.part);
  wgrid_mpi_plan *plan;
  wgrid_array own;
  if (CHECK_OK(wgrid_mpi_plan_create(&plan, MPI_COMM_WORLD, &uvw, &freq, &job.part.field, NULL,
                                     &job.part.options)) &&
      CHECK_OK(wgrid_mpi_adjoint(plan, &vis, &s.output[ADJOINT].view)) &&
      CHECK_OK(wgrid_mpi_info(plan, "samples", &own))) {
    double samples;
    MPI_Allreduce(own.data, &samples, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    CHECK(samples == (double)(job.rows * job.channels), "the parts count %.0f samples", samples);
    expect_accuracy(&s, &exact, ADJOINT);
  }
  wgrid_mpi_plan_destroy(plan);
}

int main(int argc, char **argv) {
  int threading;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (rank == 0)
    check_run("adjoint_reads_every_sample", adjoint_reads_every_sample);
  else
    adjoint_reads_every_sample();
  MPI_Finalize();
  return rank == 0 ? check_finish() : check_state.failed_checks > 0;
}
