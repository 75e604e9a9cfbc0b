/* Makes the naturally weighted dirty image of a Measurement Set or a UVFITS file. Each rank reads
 * its share of the rows.
 *
 *   mpicc mpi_image.c -o mpi_image $(pkg-config --cflags --libs wgrid_mpi)
 *   mpirun -n 4 ./mpi_image observation.ms 1024 30 dirty.fits */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include <wgrid_mpi.h>

static const double arcsecond = 4.84813681109536e-6; /* radians */

static int rank, ranks;

/* For the steps that a rank takes alone. The lowest rank that failed says why. */
static int any_failed(int failed, const char *why) {
  int first = failed ? rank : ranks;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  if (rank == first)
    fprintf(stderr, "%s\n", why);
  return first < ranks;
}

static int read_share(const char *file, wgrid_observation *obs) {
  wgrid_read_options options;
  wgrid_read_options_init(&options, sizeof options);
  options.share[0] = rank + 1;
  options.share[1] = ranks;
  const wgrid_status status = wgrid_read(file, &options, obs);
  return any_failed(status != WGRID_OK, wgrid_message());
}

/* The reader's weights are contiguous doubles, and 0 where flagged. */
static double total_weight(const wgrid_observation *obs) {
  const double *wgt = obs->wgt.data;
  double total = 0;
  for (int64_t k = 0; k < obs->wgt.shape[0] * obs->wgt.shape[1]; k++)
    total += wgt[k];
  MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return total;
}

static int sum_visibilities(const wgrid_observation *obs, const wgrid_field *field,
                            const wgrid_array *dirty) {
  wgrid_options options;
  wgrid_options_init(&options, sizeof options);
  options.wgt = obs->wgt;
  options.divide_by_n = 0; /* so that a source reads the same anywhere in the field */
  wgrid_mpi_plan *plan;
  const int failed =
      wgrid_mpi_plan_create(&plan, MPI_COMM_WORLD, &obs->uvw, &obs->freq, field, NULL, &options) ||
      wgrid_mpi_adjoint(plan, &obs->vis, dirty);
  wgrid_mpi_plan_destroy(plan);
  if (failed && rank == 0) /* every rank has the same status and message */
    fprintf(stderr, "%s\n", wgrid_message());
  return failed;
}

static wgrid_status write_image(const char *file, const wgrid_observation *obs,
                                const wgrid_field *field, const wgrid_array *dirty, double weight) {
  double *pixels = dirty->data;
  const int64_t side = field->npix[0];
  int64_t peak = 0;
  for (int64_t k = 0; k < side * side; k++) {
    pixels[k] /= weight;
    peak = pixels[k] > pixels[peak] ? k : peak;
  }
  printf("peak %.4f Jy at %lld, %lld\n", pixels[peak], (long long)(peak / side),
         (long long)(peak % side));
  printf("centre %.5g Jy\n", pixels[side / 2 * side + side / 2]);
  const wgrid_sky_image image = {.size = sizeof image,
                                 .dirty = *dirty,
                                 .pixsize = {field->pixsize[0], field->pixsize[1]},
                                 .ra = obs->ra,
                                 .dec = obs->dec,
                                 .equinox = obs->equinox};
  return wgrid_write_fits(file, &image, NULL);
}

static int make_image(const wgrid_observation *obs, int64_t side, double pixsize,
                      const char *file) {
  const wgrid_field field = {.npix = {side, side}, .pixsize = {pixsize, pixsize}};
  const double weight = total_weight(obs);
  double *pixels = calloc((size_t)side, (size_t)side * sizeof *pixels);
  const wgrid_array dirty = wgrid_row_major(pixels, WGRID_FLOAT64, side, side);
  const int failed =
      any_failed(weight == 0, "every sample is flagged") ||
      any_failed(!pixels, "there is no room for an image of that size") ||
      sum_visibilities(obs, &field, &dirty) ||
      any_failed(rank == 0 && pixels && write_image(file, obs, &field, &dirty, weight),
                 wgrid_message());
  free(pixels);
  return failed;
}

int main(int argc, char **argv) {
  int threading;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  wgrid_observation obs = {.size = sizeof obs};
  const int failed =
      any_failed(argc != 5, "usage: mpi_image OBSERVATION NPIX PIXEL_ARCSECONDS FITS") ||
      read_share(argv[1], &obs) ||
      make_image(&obs, strtoll(argv[2], NULL, 10), strtod(argv[3], NULL) * arcsecond, argv[4]);
  wgrid_observation_free(&obs);
  MPI_Finalize();
  return failed;
}
