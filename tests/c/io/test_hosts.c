/* What a host may do to a read: give it memory, refuse memory, cancel it, run several at once. */
#include "reading.h"

#include <fcntl.h>
#include <pthread.h>
#include <time.h>

static variant with_everything(void) {
  variant kind = usual_variant();
  kind.bands = 2;
  kind.parameters[6] = (parameter){"SOURCE", SOURCE, 0, 0};
  return kind;
}

static void install_with_tables(const variant *kind, int is_packed) {
  bytes file = forge(kind), packed = {0};
  put_bands(&file, 2, (double[]){0, 5e7}, NULL, NULL);
  put_table(&file, "AIPS SU", 1,
            (column[]){{"ID. NO.", 1, 'J', (double[]){1}, NULL},
                       {"SOURCE", 8, 'A', NULL, (const char *[]){"M87"}},
                       {0}});
  put_gzip(&packed, file.data, file.size);
  install(is_packed ? packed : file);
  free(is_packed ? file.data : packed.data);
}

static int next_descriptor(void) {
  const int descriptor = open(".", O_RDONLY);
  close(descriptor);
  return descriptor;
}

static void every_allocation_may_fail(void) {
  const variant kind = with_everything();
  const int descriptor = next_descriptor();
  for (int is_packed = 0; is_packed < 2; is_packed++) {
    install_with_tables(&kind, is_packed);
    for (int n = 1;; n++) {
      wg_fail_allocation(n);
      const wgrid_status status = read_path(FORGED, usual_options());
      if (wg_fail_allocation(0) > 0) {
        CHECK(n > 20 && status == WGRID_OK && check_rows(&kind, 0, 1, kind.rows), "at %d", n);
        break;
      }
      CHECK_STATUS(status, WGRID_ERROR_MEMORY);
      CHECK_SAYS(wgrid_message(), "out of memory");
    }
  }
  CHECK(next_descriptor() == descriptor, "a file was left open");
}

static struct {
  void *blocks[9];
  char names[128];
  int count, refused, is_single;
  void (*meddle)(void);
} host;

/* Row-major, full of junk, and in R's, Octave's or single-precision types. */
static int allocate(void *context, const char *name, wgrid_array *array) {
  (void)context;
  if (host.count + 1 == host.refused || !CHECK(host.count < 9, "asked again for %s", name))
    return 1;
  if (host.meddle)
    host.meddle();
  const size_t used = strlen(host.names),
               size = 16 * (size_t)(array->shape[0] * array->shape[1]) + 1;
  snprintf(host.names + used, sizeof host.names - used, "%s ", name);
  void *data = host.blocks[host.count++] = malloc(size);
  memset(data, 0xff, size);
  const wgrid_type type = array->type == WGRID_BOOL           ? WGRID_INT32_NA
                          : array->type == WGRID_INT32        ? WGRID_FLOAT64
                          : !host.is_single || name[0] == 't' ? array->type
                          : array->type == WGRID_FLOAT64      ? WGRID_FLOAT32
                                                              : WGRID_COMPLEX64;
  *array = wgrid_row_major(data, type, array->shape[0], array->shape[1]);
  return 0;
}

static wgrid_read_options with_a_new_host(void) {
  while (host.count > 0)
    free(host.blocks[--host.count]);
  memset(&host, 0, sizeof host);
  wgrid_read_options options = usual_options();
  options.callbacks.allocate = allocate;
  return options;
}

static void the_host_provides_the_arrays(void) {
  const variant kind = with_everything();
  install_with_tables(&kind, 0);
  for (int is_single = 0; is_single < 2; is_single++) {
    const wgrid_read_options options = with_a_new_host();
    host.is_single = is_single;
    CHECK_OK(read_path(FORGED, options));
    check_rows(&kind, 0, 1, kind.rows);
    CHECK(!strcmp(host.names, "uvw freq vis wgt mask time antenna1 antenna2 channel_width "), "%s",
          host.names);
    CHECK(wg_live_blocks() == 0, "the library kept memory");
  }
  for (int refused = 1; refused <= 9; refused++) {
    const wgrid_read_options options = with_a_new_host();
    host.refused = refused;
    CHECK_STATUS(read_path(FORGED, options), WGRID_ERROR_MEMORY);
  }
}

static void a_released_program_is_asked_for_no_new_array(void) {
  const variant kind = with_everything();
  install_with_tables(&kind, 0);
  const wgrid_read_options options = with_a_new_host();
  wgrid_observation old = {.size = offsetof(wgrid_observation, stokes)};
  CHECK_OK(wgrid_read_uvfits(FORGED, &options, &old));
  CHECK(host.count == 8 && old.vis.shape[0] == kind.rows && !old.stokes.count, "%s", host.names);
}

static void cut_the_file(void) {
  CHECK(truncate(FORGED, 4000) == 0, "cannot truncate");
}

static double one_autocorrelation(quantity what, int row) {
  return usual_row_value(what == SECOND_ANTENNA && row == 1 ? FIRST_ANTENNA : what, row);
}

static void add_a_row(void) {
  const variant kind = with_everything();
  install_with_tables(&kind, 0);
}

static void the_file_changes_between_the_passes(void) {
  variant kind = with_everything();
  kind.row_value = one_autocorrelation;
  for (int grows = 0; grows < 2; grows++) {
    install_with_tables(&kind, 0);
    const wgrid_read_options options = with_a_new_host();
    host.meddle = grows ? add_a_row : cut_the_file;
    CHECK_STATUS(read_path(FORGED, options), WGRID_ERROR_FILE);
    CHECK_SAYS(wgrid_message(), "changed while it was being read");
  }
}

static void pause_for(long milliseconds) {
  nanosleep(&(struct timespec){milliseconds / 1000, milliseconds % 1000 * 1000000}, NULL);
}

static int cancel_at_once(void *context) {
  (void)context;
  return 1;
}

static int cancel_once_allocated(void *context) {
  (void)context;
  return host.count == 8;
}

/* Long enough for the next poll, or for the progress bar, to be due. */
static long last_pause;

static void pause_at_the_last_array(void) {
  if (host.count == 7)
    pause_for(last_pause);
}

static void a_read_can_be_cancelled(void) {
  const variant kind = with_everything();
  const int descriptor = next_descriptor();
  for (int is_packed = 0; is_packed < 2; is_packed++) {
    install_with_tables(&kind, is_packed);
    wgrid_read_options options = with_a_new_host();
    options.callbacks.cancel = cancel_at_once;
    CHECK_STATUS(read_path(FORGED, options), WGRID_ERROR_CANCELLED);
    options.callbacks.cancel = cancel_once_allocated;
    host.meddle = pause_at_the_last_array;
    last_pause = 150;
    CHECK_STATUS(read_path(FORGED, options), WGRID_ERROR_CANCELLED);
  }
  CHECK(next_descriptor() == descriptor, "a file was left open");
}

static void note_progress(void *context, double fraction) {
  double *seen = context;
  CHECK(fraction >= seen[1], "progress fell from %g to %g", seen[1], fraction);
  seen[0]++;
  seen[1] = fraction;
}

static void a_slow_read_shows_progress(void) {
  double seen[2] = {0}; /* calls, and the last fraction */
  wgrid_read_options options = with_a_new_host();
  options.callbacks.context = seen;
  options.callbacks.progress = note_progress;
  host.meddle = pause_at_the_last_array;
  last_pause = 2050;
  CHECK_OK(read_path(FORGED, options));
  CHECK(seen[0] >= 2 && seen[1] == 1, "%g calls, the last with %g", seen[0], seen[1]);
}

static void *read_and_write(void *name) {
  int holds = 1;
  for (int k = 0; holds && k < 20; k++) {
    wgrid_observation own = {.size = sizeof own};
    holds = wgrid_read_uvfits(FORGED, NULL, &own) == WGRID_OK && !strcmp(own.object, "M87") &&
            vis_at(&own, 6, 5) == vis_at(&obs, 6, 5);
    const wgrid_sky_image image = {.size = sizeof image, .dirty = own.wgt, .pixsize = {1, 1}};
    const wgrid_write_options options = {.size = sizeof options, .overwrite = 1};
    holds = holds && (k % 5 || wgrid_write_fits(name, &image, &options) == WGRID_OK);
    wgrid_observation_free(&own);
  }
  return holds ? name : NULL;
}

static void several_threads_at_once(void) {
  static char names[][8] = {"a.fits", "b.fits", "c.fits", "d.fits"};
  pthread_t threads[COUNT(names)];
  if (!CHECK_OK(read_path(FORGED, usual_options())))
    return;
  int started = 0;
  while (
      started < COUNT(names) &&
      CHECK(!pthread_create(&threads[started], NULL, read_and_write, names[started]), "no thread"))
    started++;
  for (int k = 0; k < started; k++) {
    void *result = NULL;
    CHECK(pthread_join(threads[k], &result) == 0 && result, "thread %d failed", k);
  }
}

/* A sparse file of 2^33 groups, of which the last share is read. */
static void offsets_and_counts_past_32_bits(void) {
  const variant kind = usual_variant();
  const int64_t groups = (int64_t)1 << 33, size = 4 * (6 + 36);
  bytes header = {0}, last = {0};
  put_header(&header, &kind);
  set_card(&header, 0, "GCOUNT", "8589934592");
  save(FORGED, header.data, header.size);
  for (int row = 0; row < 4; row++)
    put_group(&last, &kind, row);
  const int descriptor = open(FORGED, O_WRONLY);
  wgrid_read_options options = usual_options();
  options.share[0] = options.share[1] = groups / 4;
  if (pwrite(descriptor, last.data, last.size, (off_t)header.size + (groups - 4) * size) < 0)
    check_skip("this file system has no room for a sparse file of 1.4 TB");
  else if (CHECK_OK(read_path(FORGED, options)))
    check_rows(&kind, 0, 1, 4);
  close(descriptor);
  free(header.data);
  free(last.data);
}

int main(void) {
  enter_scratch();
  RUN(every_allocation_may_fail);
  RUN(the_host_provides_the_arrays);
  RUN(a_released_program_is_asked_for_no_new_array);
  RUN(the_file_changes_between_the_passes);
  RUN(a_read_can_be_cancelled);
  RUN(a_slow_read_shows_progress);
  RUN(several_threads_at_once);
  RUN(offsets_and_counts_past_32_bits);
  return leave_scratch();
}
