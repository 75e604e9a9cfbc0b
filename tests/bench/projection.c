/* Projects an SKA-Low observation onto many nodes, and prints a Markdown table.
 *
 * The partitioner divides the profile of a few snapshots, scaled up to the whole observation. Its
 * costs are multiplied by the ratio of measured to predicted time for one smaller job on this
 * machine. The nodes and the network are assumed. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "partition/division.h"
#include "support/numeric.h"

enum { STATIONS = 512, CHANNELS = 2048, SNAPSHOTS = 9, SIDE = 20000, TIMED_SIDE = 4000 };

static const double visibilities = 1e11, band[2] = {140e6, 200e6}, pixsize = WG_PI / 180 / 3600;
static const double cores = 32, network = 12.5e9; /* of a node; bytes per second, each way */

typedef struct projector {
  wg_arena arena;
  wgrid_observation obs;
  wgrid_array freq;
  wgrid_options options;
  wg_census census;
  double normal_per_cost; /* measured seconds of the normal operator for each predicted one */
} projector;

static wgrid_status read_stations(const char *path, double stations[STATIONS][3]) {
  FILE *file = fopen(path, "r");
  char line[256];
  int count = 0;
  for (; file && count < STATIONS && fgets(line, sizeof line, file); count++) {
    char *next = line;
    for (int axis = 0; axis < 3; axis++)
      stations[count][axis] = strtod(next, &next);
  }
  if (file)
    (void)fclose(file);
  return count == STATIONS ? WGRID_OK
                           : wg_fail(WGRID_ERROR_FILE, "%s lacks %d stations", path, STATIONS);
}

static wgrid_status observe(projector *job, const char *layout) {
  static double stations[STATIONS][3], freq[CHANNELS];
  WG_TRY(read_stations(layout, stations));
  for (int c = 0; c < CHANNELS; c++)
    freq[c] = band[0] + (band[1] - band[0]) * (c + 0.5) / CHANNELS;
  job->freq = wgrid_row_major(freq, WGRID_FLOAT64, CHANNELS, 1);
  wgrid_options_init(&job->options, sizeof job->options);
  job->options.precision = WGRID_SINGLE;
  job->options.nthreads = 1;
  wgrid_simulation track;
  wgrid_simulation_init(&track, sizeof track);
  track.antennas = wgrid_row_major(stations, WGRID_FLOAT64, STATIONS, 3);
  track.latitude = -26.8247 * WG_PI / 180;
  track.dec = -WG_PI / 4;
  track.hour_angles[0] = -2, track.hour_angles[1] = 2;
  track.times = SNAPSHOTS;
  track.channels = 1;
  return wgrid_simulate(&track, &job->obs);
}

static void print_stages(const wgrid_plan *plan, double cost) {
  const wg_figures *figures = &plan->figures;
  printf("Measured: the normal operator of %.2g visibilities and %d pixels a side took %.2f s on "
         "one thread (channels %.2f, spread %.2f, planes %.2f, image %.2f), which is %.2f times "
         "its predicted cost in one direction.\n\n",
         figures->samples, TIMED_SIDE, figures->total_seconds, figures->seconds[WG_CHANNELS],
         figures->seconds[WG_SPREAD], figures->seconds[WG_PLANES], figures->seconds[WG_IMAGE],
         figures->total_seconds / cost);
}

/* The first snapshot, with the same pixels but fewer. The first call is a warm-up. */
static wgrid_status calibrate(projector *job) {
  const wgrid_field field = {{TIMED_SIDE, TIMED_SIDE}, {pixsize, pixsize}};
  const int64_t pixels = (int64_t)TIMED_SIDE * TIMED_SIDE;
  wgrid_array uvw = job->obs.uvw;
  uvw.shape[0] /= SNAPSHOTS;
  float *images;
  WG_NEW(&job->arena, images, 2 * pixels);
  for (int64_t k = 0; k < pixels; k++)
    images[k] = (float)(k % 1009) - 504;
  const wgrid_array image = wgrid_row_major(images, WGRID_FLOAT32, TIMED_SIDE, TIMED_SIDE);
  const wgrid_array result =
      wgrid_row_major(images + pixels, WGRID_FLOAT32, TIMED_SIDE, TIMED_SIDE);
  wgrid_parts whole = {.size = sizeof whole};
  WG_TRY(wgrid_partition(&uvw, &job->freq, &field, 1, NULL, &job->options, &whole));
  const double cost = *(const double *)whole.cost.data;
  wgrid_parts_free(&whole);
  wgrid_plan *plan;
  wgrid_status status = wgrid_plan_create(&plan, &uvw, &job->freq, &field, &job->options);
  for (int call = 0; call < 2 && status == WGRID_OK; call++)
    status = wgrid_normal(plan, &image, &result);
  if (status == WGRID_OK) {
    job->normal_per_cost = plan->figures.total_seconds / cost;
    print_stages(plan, cost);
  }
  wgrid_plan_destroy(plan);
  return status;
}

/* Of the slowest node, and of the fullest. */
typedef struct outlook {
  wgrid_split split;
  double seconds, bytes, rows;
} outlook;

static wgrid_status project(projector *job, int64_t nodes, wgrid_split split, outlook *worst) {
  wg_census *census = &job->census;
  const wg_samples *samples = census->samples;
  const double scale = visibilities / (double)samples->active;
  wg_division division;
  wg_profile profile;
  double *rows, work_before = 0;
  WG_NEW(&job->arena, rows, nodes);
  WG_TRY(wg_division_init(&division, &job->arena, nodes,
                          &(wgrid_splitting){sizeof(wgrid_splitting), split}));
  WG_TRY(wg_census_work(census, &division.work));
  WG_TRY(wg_profile_rows(&profile, census, nodes, (double)nodes, samples->longest));
  for (int64_t k = 0; k < wg_sum_count(&profile); k++)
    ((double *)profile.sums)[k] *= scale;
  WG_TRY(wg_divide(&division, census, &profile));
  for (int64_t row = 0; row < samples->rows; row++) {
    int64_t parts[2] = {0, -1};
    wg_parts_of_row(&division, census, row, &work_before, parts);
    for (int64_t part = parts[0]; part <= parts[1]; part++)
      rows[part] += scale;
  }
  *worst = (outlook){.split = division.split};
  for (int64_t part = 0; part < nodes; part++) {
    worst->seconds =
        fmax(worst->seconds, division.parts[part].seconds * job->normal_per_cost / cores);
    worst->bytes = fmax(worst->bytes, division.parts[part].bytes);
    worst->rows = fmax(worst->rows, rows[part]);
  }
  return WGRID_OK;
}

static wgrid_status print_table(projector *job) {
  const wgrid_field field = {{SIDE, SIDE}, {pixsize, pixsize}};
  const double image_bytes = (double)SIDE * SIDE * sizeof(float);
  WG_TRY(wg_census_take(&job->census, &job->obs.uvw, &job->freq, &field, &job->options));
  printf("| nodes | split | computing, s | by rows, s | adding images, s | plan and two images, GB "
         "| a part's visibilities, GB |\n|---|---|---|---|---|---|---|\n");
  for (int64_t nodes = 16; nodes <= 1024; nodes *= 2) {
    outlook ours, by_rows;
    WG_TRY(project(job, nodes, WGRID_SPLIT_AUTO, &ours));
    WG_TRY(project(job, nodes, WGRID_SPLIT_ROWS, &by_rows));
    /* The least that any all-reduce sends from each node. */
    const double sent = 2 * image_bytes * (double)(nodes - 1) / (double)nodes;
    printf("| %d | %s | %.2f | %.2f | %.2f | %.0f | %.0f |\n", (int)nodes,
           wgrid_split_name(ours.split), ours.seconds, by_rows.seconds, sent / network,
           (ours.bytes + 2 * image_bytes) / 1e9, ours.rows * CHANNELS * 2 * sizeof(float) / 1e9);
  }
  return WGRID_OK;
}

int main(int argc, char **argv) {
  static projector job = {.obs = {.size = sizeof job.obs}};
  if (argc != 2) {
    (void)fprintf(stderr, "usage: projection ska_low_aa4.enu.txt\n");
    return 2;
  }
  const int failed = observe(&job, argv[1]) || calibrate(&job) || print_table(&job);
  if (failed)
    (void)fprintf(stderr, "%s\n", wgrid_message());
  wg_census_end(&job.census);
  wgrid_observation_free(&job.obs);
  wg_arena_free(&job.arena);
  return failed;
}
