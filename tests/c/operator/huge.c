/* More than 2^31 samples: `make check-huge`, outside `make check`. The forward result takes
 * 17.3 GB and the plan may take 1.5 GiB. WGRID_TEST_QUICK=1 runs the same steps on 200,000. */
#include "huge.h"

/* Odd seeds are row-major. Seeds 1 and 2 are left to the planner, which compresses the rows;
 * 3 and 4 grid every sample, without w to save time. */
static huge plan_huge(uint64_t seed) {
  const int is_plain = (seed - 1) / 2 % 2 == 1;
  huge job = huge_problem(seed, is_plain ? 3 : 2);
  job.part.options.nthreads = 0;
  job.part.tuning.compress = is_plain ? WG_NEVER : WG_PLANNED;
  const wgrid_array uvw = wgrid_row_major(job.uvw.at, WGRID_FLOAT64, job.rows, 3);
  const wgrid_array freq = wgrid_row_major(job.freq.at, WGRID_FLOAT64, job.channels, 1);
  CHECK_OK(wg_plan_create_tuned(&job.plan, &uvw, &freq, &job.part.field, &job.part.options,
                                &job.part.tuning));
  const double samples = subject_number(&(subject){.plan = job.plan}, "samples");
  CHECK(samples == (double)(job.rows * job.channels), "the plan counts %.0f samples", samples);
  return job;
}

static wgrid_array new_vis(const huge *job, uint64_t seed, wgrid_type type, size_t element_size) {
  return (seed % 2 ? wgrid_row_major : wgrid_column_major)(
      scratch(job->rows * job->channels, element_size), type, job->rows, job->channels);
}

/* One byte a sample, and all zero but the part's. */
static void adjoint_reads_every_sample(uint64_t seed) {
  huge job = plan_huge(seed);
  const wgrid_array vis = new_vis(&job, seed, WGRID_INT8, 1);
  matrix_scale(job.part.vis, 200);
  matrix_round(job.part.vis, WGRID_INT8);
  for (int64_t k = 0; k < PICKED_ROWS * PICKED_CHANNELS; k++)
    ((int8_t *)vis.data)[offset_of(&job, &vis, k)] = (int8_t)job.part.vis.at[2 * k];
  const reference exact = reference_of(&job.part);
  const subject s = subject_of(&job.part);
  if (job.plan && CHECK_OK(wgrid_adjoint(job.plan, &vis, &s.output[ADJOINT].view)))
    expect_accuracy(&s, &exact, ADJOINT);
  wgrid_plan_destroy(job.plan);
}

static void forward_writes_every_sample(uint64_t seed) {
  huge job = plan_huge(seed);
  const reference exact = reference_of(&job.part);
  const subject s = subject_of(&job.part);
  const wgrid_array vis = new_vis(&job, seed, WGRID_COMPLEX64, 2 * sizeof(float));
  const float *parts = vis.data;
  if (job.plan && CHECK_OK(wgrid_forward(job.plan, &s.input[FORWARD].view, &vis))) {
    int64_t unwritten = 0;
    for (int64_t k = 0; k < job.rows * job.channels; k++)
      unwritten += parts[2 * k] == 0 && parts[2 * k + 1] == 0;
    CHECK(unwritten == 0, "%" PRId64 " samples are still 0", unwritten);
    const matrix picked = matrix_copy(job.part.vis);
    for (int64_t k = 0; k < matrix_length(picked); k++)
      picked.at[k] = parts[2 * offset_of(&job, &vis, k / 2) + k % 2];
    stored_write(&s.output[FORWARD], picked);
    expect_accuracy(&s, &exact, FORWARD);
  }
  wgrid_plan_destroy(job.plan);
}

int main(void) {
  RUN_CASES(adjoint_reads_every_sample, 4);
  RUN_CASES(forward_writes_every_sample, 3);
  return check_finish();
}
