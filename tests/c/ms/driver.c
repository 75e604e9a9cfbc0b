/* Makes the calls for files that its arguments name, for the tests and the benchmark in Python.
 *
 *   driver STEP [PATH] [NAME=VALUE ...] ...
 *
 * The steps are read, read-ms, write-ms and write-uvfits; load and dump, which pass the observation
 * through the standard streams; and measure. A value is a list of numbers or a text. Warnings go to
 * the standard error stream, and so does an error, after which the exit code is 1. */
#include "support/posix.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#include "support/array.h"
#include "support/memory.h"
#include "support/numeric.h"
#include "support/run.h"

static wgrid_observation obs = {.size = sizeof obs};
static wg_arena arena;

/* ---- Faults, which the environment asks for ---- */

static long setting(const char *name) {
  const char *text = getenv(name);
  return text ? strtol(text, NULL, 10) : 0;
}

/* While a stop is wanted the clock races, so that the library asks at every chance it has. */
int clock_gettime(clockid_t clock, struct timespec *now) { /* NOLINT(readability-*) */
  static _Atomic long calls;
  struct timeval real;
  (void)clock, (void)gettimeofday(&real, NULL);
  const int races = setting("CANCEL_AT") || setting("KILL_AT");
  *now = (struct timespec){real.tv_sec + (races ? calls++ : 0), real.tv_usec * 1000};
  return 0;
}

static int cancel(void *context) {
  static long calls;
  (void)context;
  if (++calls == setting("KILL_AT"))
    (void)kill(0, SIGKILL);
  return calls == setting("CANCEL_AT");
}

static void print_warning(void *context, wgrid_level level, const char *text) {
  (void)context, (void)level;
  (void)fprintf(stderr, "warning: %s\n", text);
}

/* ---- An observation as a stream: a line of "name type rows columns", and then those values ----
 */

#define ARRAY(name)                                                                                \
  { #name, &obs.name }
static const struct {
  const char *name;
  wgrid_array *array;
} arrays[] = {
    ARRAY(uvw),          ARRAY(freq),     ARRAY(vis),      ARRAY(wgt),      ARRAY(mask),
    ARRAY(time),         ARRAY(antenna1), ARRAY(antenna2), ARRAY(antennas), ARRAY(antenna_numbers),
    ARRAY(channel_width)};

#define FIXED(name, field, type, count)                                                            \
  {                                                                                                \
    name, {                                                                                        \
      &obs.field, type, {count, 1}, {                                                              \
        1, count                                                                                   \
      }                                                                                            \
    }                                                                                              \
  }
#define TEXT(name) FIXED(#name, name, WGRID_UINT8, WGRID_NAME_SIZE)
static const struct {
  const char *name;
  wgrid_array array;
} fixed[] = {FIXED("centre", ra, WGRID_FLOAT64, 3),
             FIXED("stokes", stokes, WGRID_INT32, 1 + WGRID_MOST_STOKES),
             TEXT(telescope),
             TEXT(object),
             TEXT(radesys),
             TEXT(specsys)};

static void dump_array(const char *name, const wgrid_array *array) {
  if (!wg_is_present(array))
    return;
  printf("%s %d %ld %ld\n", name, array->type, (long)array->shape[0], (long)array->shape[1]);
  (void)fwrite(array->data, wg_type_size(array->type), (size_t)wg_length(array), stdout);
}

static void dump(void) {
  for (size_t k = 0; k < WG_COUNT(arrays); k++)
    dump_array(arrays[k].name, arrays[k].array);
  for (size_t k = 0; k < WG_COUNT(fixed); k++)
    dump_array(fixed[k].name, &fixed[k].array);
}

static void load(void) {
  for (char line[128], *rest; fgets(line, sizeof line, stdin);) {
    const char *name = strtok_r(line, " ", &rest);
    const wgrid_type type = (wgrid_type)strtol(rest, &rest, 10);
    const long rows = strtol(rest, &rest, 10), columns = strtol(rest, &rest, 10);
    void *data = NULL;
    for (size_t k = 0; k < WG_COUNT(fixed); k++)
      data = strcmp(name, fixed[k].name) == 0 ? fixed[k].array.data : data;
    for (size_t k = 0; k < WG_COUNT(arrays); k++)
      if (strcmp(name, arrays[k].name) == 0) {
        data = wg_allocate(&arena, rows * columns, wg_type_size(type));
        *arrays[k].array = wgrid_column_major(data, type, rows, columns);
      }
    if (!data || fread(data, wg_type_size(type), (size_t)(rows * columns), stdin) !=
                     (size_t)(rows * columns))
      abort();
  }
}

/* ---- The steps ---- */

static wgrid_array value_of(const char *text) {
  double *numbers = wg_allocate(&arena, (int64_t)strlen(text) + 1, sizeof *numbers);
  int64_t count = 0;
  for (char *end = (char *)text; count == 0 || *end++ == ',';) {
    const char *start = end;
    numbers[count++] = strtod(start, &end);
    if (end == start || (*end && *end != ','))
      return wgrid_string(text);
  }
  return wgrid_column_major(numbers, WGRID_FLOAT64, count, 1);
}

/* Moves `*words` past the path and the options. */
static wgrid_status call(const char *step, char ***words) {
  const int reads = strncmp(step, "read", strlen("read")) == 0;
  const char *path = *(*words)++;
  wgrid_read_options reading;
  wgrid_export_options writing;
  wgrid_read_options_init(&reading, sizeof reading);
  wgrid_export_options_init(&writing, sizeof writing);
  reading.callbacks = writing.callbacks = (wgrid_callbacks){.log = print_warning, .cancel = cancel};
  for (char *sign; **words && (sign = strchr(**words, '=')); (*words)++) {
    const wgrid_array value = value_of(sign + 1);
    *sign = '\0';
    WG_TRY(reads ? wgrid_read_options_set(&reading, **words, &value)
                 : wgrid_export_options_set(&writing, **words, &value));
  }
  (void)wg_fail_allocation(setting("FAIL_ALLOCATION"));
  if (reads)
    return (strcmp(step, "read") == 0 ? wgrid_read : wgrid_read_ms)(path, &reading, &obs);
  return (strcmp(step, "write-ms") == 0 ? wgrid_write_ms : wgrid_write_uvfits)(path, &obs,
                                                                               &writing);
}

/* Seconds; then bytes of the result, and at the peaks of this process and of its helper. */
static void measure(double started) {
  struct rusage own, helper;
  double result = 0;
  (void)getrusage(RUSAGE_SELF, &own);
  (void)getrusage(RUSAGE_CHILDREN, &helper);
  for (size_t k = 0; k < WG_COUNT(arrays); k++)
    if (wg_is_present(arrays[k].array))
      result += (double)wg_length(arrays[k].array) * (double)wg_type_size(arrays[k].array->type);
  printf("%g %.0f %ld %ld\n", wg_seconds() - started, result, 1024 * own.ru_maxrss,
         1024 * helper.ru_maxrss);
}

int main(int count, char **words) {
  const double started = wg_seconds();
  wgrid_status status = WGRID_OK;
  if (count < 2 || (setting("USER_ID") && setuid((uid_t)setting("USER_ID")) != 0))
    return 2;
  for (words++; *words && status == WGRID_OK;) {
    const char *step = *words++;
    if (strcmp(step, "load") == 0)
      load();
    else if (strcmp(step, "dump") == 0)
      dump();
    else if (strcmp(step, "measure") == 0)
      measure(started);
    else
      status = call(step, &words);
  }
  if (status != WGRID_OK)
    (void)fprintf(stderr, "%s: %s\n", wgrid_status_name(status), wgrid_message());
  wgrid_observation_free(&obs);
  wg_arena_free(&arena);
  return wg_live_blocks() != 0 ? 3 : status != WGRID_OK;
}
