/* Usage: read_speed FOLDER [MEGABYTES]
 * Writes UVFITS files of three shapes into FOLDER, and times reading each from the warm cache. */
#include "support/posix.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "forge.h"
#include "support/array.h"
#include "support/run.h"

enum { RUNS = 3, DISTINCT_ROWS = 15 };

static const char *self; /* this program */

typedef struct shape {
  int products, channels;
} shape;

/* Gives the file's size, or 0. */
static double write_file(const char *path, shape of, double megabytes) {
  variant kind = usual_variant();
  kind.products = of.products;
  kind.channels = of.channels;
  bytes header = {0}, groups = {0};
  for (int row = 0; row < DISTINCT_ROWS; row++)
    put_group(&groups, &kind, row);
  const int repeats = 1 + (int)(1e6 * megabytes / (double)groups.size);
  kind.rows = repeats * DISTINCT_ROWS;
  put_header(&header, &kind);
  FILE *stream = fopen(path, "wb");
  int is_written = stream && fwrite(header.data, header.size, 1, stream) == 1;
  for (int k = 0; is_written && k < repeats; k++)
    is_written = fwrite(groups.data, groups.size, 1, stream) == 1;
  is_written &= stream && fclose(stream) == 0;
  free(header.data);
  free(groups.data);
  return is_written * ((double)header.size + repeats * (double)groups.size);
}

static double peak_bytes(void) {
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return (double)usage.ru_maxrss;
#else
  return 1024 * (double)usage.ru_maxrss;
#endif
}

static double result_bytes(const wgrid_observation *obs) {
  const wgrid_array *arrays[] = {&obs->uvw,  &obs->freq, &obs->vis,      &obs->wgt,
                                 &obs->mask, &obs->time, &obs->antenna1, &obs->antenna2};
  double sum = 0;
  for (size_t k = 0; k < sizeof arrays / sizeof arrays[0]; k++)
    sum += (double)wg_length(arrays[k]) * (double)wg_type_size(arrays[k]->type);
  return sum;
}

static int time_reads(const char *path, shape of, double size) {
  const double before = peak_bytes();
  double result = 0, least = 1e300, most = 0;
  for (int run = 0; run < RUNS; run++) {
    wgrid_observation obs = {.size = sizeof obs};
    const double start = wg_seconds();
    if (wgrid_read_uvfits(path, NULL, &obs) != WGRID_OK) {
      fprintf(stderr, "%s\n", wgrid_message());
      return 1;
    }
    const double speed = size / 1e6 / (wg_seconds() - start);
    least = speed < least ? speed : least;
    most = speed > most ? speed : most;
    result = result_bytes(&obs);
    wgrid_observation_free(&obs);
  }
  printf("%d products x %d channels, %.0f MB: %.0f to %.0f MB/s; %.1f MB beyond the result's %.0f "
         "MB\n",
         of.products, of.channels, size / 1e6, least, most, (peak_bytes() - before - result) / 1e6,
         result / 1e6);
  return fflush(stdout) != 0;
}

/* In a process of its own, whose peak memory is that of this read. */
static int measure(const char *path, shape of, double megabytes) {
  const double size = write_file(path, of, megabytes);
  if (size == 0)
    perror(path);
  const pid_t child = size > 0 && fflush(stdout) == 0 ? fork() : -1;
  if (child == 0) {
    char numbers[3][32];
    snprintf(numbers[0], sizeof numbers[0], "%d", of.products);
    snprintf(numbers[1], sizeof numbers[1], "%d", of.channels);
    snprintf(numbers[2], sizeof numbers[2], "%.0f", size);
    execl(self, self, path, numbers[0], numbers[1], numbers[2], (char *)NULL);
    _exit(1);
  }
  int result = 1;
  if (child > 0)
    waitpid(child, &result, 0);
  remove(path);
  return result != 0;
}

int main(int count, char **arguments) {
  static const shape shapes[] = {{4, 1024}, {4, 1}, {1, 128}};
  self = arguments[0];
  if (count == 5) /* from measure: the library runs on one thread after a fork without exec */
    return time_reads(
        arguments[1],
        (shape){(int)strtol(arguments[2], NULL, 10), (int)strtol(arguments[3], NULL, 10)},
        strtod(arguments[4], NULL));
  const double megabytes = count == 3 ? strtod(arguments[2], NULL) : 300;
  if (count < 2 || count > 3 || !(megabytes >= 1 && megabytes <= 1e5)) {
    fprintf(stderr, "usage: %s FOLDER [MEGABYTES]\n", self);
    return 2;
  }
  char path[4096];
  snprintf(path, sizeof path, "%s/read-speed-%ld.uvfits", arguments[1], (long)getpid());
  printf("Reading Stokes I from UVFITS in the warm cache, %d times each\n", RUNS);
  int failed = 0;
  for (size_t k = 0; !failed && k < sizeof shapes / sizeof *shapes; k++)
    failed = measure(path, shapes[k], megabytes);
  return failed;
}
