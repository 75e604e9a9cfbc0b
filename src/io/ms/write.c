/* The steps of wgrid_write_ms. */
#include "io/system.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "io/ms/column.h"
#include "io/ms/create.h"
#include "io/ms/schema.h"
#include "io/ms/shadow.h"
#include "io/options.h"
#include "io/replace.h"
#include "support/numeric.h"

/* A reference table shows some rows of another, its root, where the values are. */
typedef struct update {
  wg_writing *writing;
  const char *column;
  wg_ms ms; /* the set that was named, and then the shadow of its root */
  wg_shadow shadow;
  wg_match match;
  char named[WG_PATH_SIZE];
  int64_t root_rows;
  int is_reference, is_shown; /* the set that was named is one, and has the column */
} update;

static wgrid_status describe(wg_ms *ms, const char *column, wg_reply *facts) {
  return wg_describe_column(wg_main_column(&ms->helper, column, WG_COMPLEXES), -1, facts);
}

/* Opens the table at `path` in place of the one that is open. */
static wgrid_status reopen(update *job, const char *path, int writes) {
  wg_helper_stop(&job->ms.helper);
  return wg_open_ms(&job->ms, path, writes, wg_column_room(), &job->writing->run,
                    &job->writing->arena);
}

static wgrid_status lock_root(update *job) {
  wg_helper *helper = &job->ms.helper;
  wg_reply root, facts;
  WG_TRY(reopen(job, job->writing->file, 0));
  memcpy(job->named, job->ms.path, sizeof job->named);
  helper->writes = 1;
  WG_TRY(describe(&job->ms, job->column, &facts));
  WG_TRY(
      wg_helper_ask(helper, NULL, (wg_order){.errand = WG_ROOT, .data = helper->scratch}, &root));
  job->is_shown = facts.type != WG_NO_VALUES;
  job->is_reference = root.code;
  job->root_rows = root.rows;
  return wg_shadow_lock(&job->shadow, helper->scratch);
}

static wgrid_status renumber_for_root(update *job) {
  enum { AT_ONCE = WG_SCRATCH_BYTES / sizeof(int64_t) };
  wg_helper *helper = &job->ms.helper;
  const int64_t *numbers = helper->scratch;
  int64_t *rows;
  WG_NEW(&job->writing->arena, rows, job->root_rows);
  for (int64_t row = 0; row < job->root_rows; row++)
    rows[row] = -1;
  for (int64_t row = 0; row < job->ms.rows; row++) {
    const wg_order order = {.errand = WG_ROOT_ROWS,
                            .first = row,
                            .count = wg_min(AT_ONCE, job->ms.rows - row),
                            .data = helper->scratch};
    if (row % AT_ONCE == 0)
      WG_TRY(wg_helper_ask(helper, NULL, order, NULL));
    if (numbers[row % AT_ONCE] < 0 || numbers[row % AT_ONCE] >= job->root_rows)
      return wg_fail(WGRID_ERROR_FILE,
                     "refers to rows that its root no longer has; select them again");
    rows[numbers[row % AT_ONCE]] = job->match.rows[row];
  }
  job->match.rows = rows;
  return WGRID_OK;
}

static wgrid_status check_column(const update *job, const wg_reply *facts) {
  const int is_observed =
      strcmp(job->column, "DATA") == 0 || strcmp(job->column, "CORRECTED_DATA") == 0;
  if (facts->type == WG_NO_VALUES)
    return WGRID_OK;
  if (facts->type != WG_COMPLEXES || !facts->is_array)
    return wg_fail(WGRID_ERROR_FILE,
                   "has a column %s that does not hold visibilities; set column to another",
                   job->column);
  if (is_observed && !job->writing->options.overwrite)
    return wg_fail(WGRID_ERROR_FILE, "already has %s; set overwrite to replace its values",
                   job->column);
  return WGRID_OK;
}

static wgrid_status change_root(update *job) {
  wg_writing *writing = job->writing;
  wg_reply facts;
  WG_TRY(reopen(job, job->shadow.set, 0));
  WG_TRY(describe(&job->ms, job->column, &facts));
  WG_TRY(check_column(job, &facts));
  if (job->ms.rows != job->root_rows)
    return wg_fail(WGRID_ERROR_FILE, "changed while it was being opened; try again");
  const int is_new = facts.type == WG_NO_VALUES;
  WG_TRY(
      wg_shadow_build(&job->shadow, is_new ? -1 : facts.manager, &writing->run, &writing->arena));
  WG_TRY(reopen(job, job->shadow.path, 1));
  WG_TRY(wg_write_column(writing, &job->ms, &job->match, job->column, is_new));
  WG_TRY(wg_close_table(&job->ms.helper, WG_MAIN));
  if (wg_is_in_use(&job->shadow))
    wg_warn(&writing->voice,
            "is open in another process, which must open it again before it goes on");
  return wg_shadow_publish(&job->shadow);
}

/* casacore replaces a reference table's one file in one step. */
static wgrid_status show_column(update *job) {
  const wg_column_plan plan = wg_visibility_plan(job->column, (int32_t[]){0, 0});
  wg_shadow_end(&job->shadow);
  WG_TRY(reopen(job, job->named, 1));
  WG_TRY(wg_add_column(&job->ms.helper, &plan));
  return wg_close_table(&job->ms.helper, WG_MAIN);
}

static wgrid_status update_set(update *job) {
  WG_TRY(lock_root(job));
  WG_TRY(wg_match_samples(job->writing, &job->ms, &job->match));
  if (job->is_reference)
    WG_TRY(renumber_for_root(job));
  else
    job->root_rows = job->ms.rows;
  WG_TRY(change_root(job));
  return job->is_reference && !job->is_shown ? show_column(job) : WGRID_OK;
}

static wgrid_status create_set(wg_writing *writing, const char *column) {
  char path[WG_PATH_SIZE];
  size_t length = strlen(writing->file);
  while (length > 1 && writing->file[length - 1] == '/')
    length--;
  if (length >= sizeof path)
    return wg_cannot_write(ENAMETOOLONG);
  (void)snprintf(path, sizeof path, "%.*s", (int)length, writing->file);
  return wg_create_ms(writing, path, column && strcmp(column, "DATA") != 0 ? column : NULL);
}

static wgrid_status write_set(wg_writing *writing) {
  const char *column;
  WG_TRY(wg_column_option(&writing->options.column, NULL, &column));
  if (column && wg_is_reserved_column(column))
    return wg_fail(WGRID_ERROR_VALUE,
                   "column is \"%s\", which does not hold complex visibilities; it must be one "
                   "such as \"MODEL_DATA\"",
                   column);
  struct stat facts;
  if (stat(writing->file, &facts) != 0 && errno == ENOENT)
    return create_set(writing, column);
  update job = {.writing = writing, .column = column ? column : "MODEL_DATA"};
  const wgrid_status status = update_set(&job);
  wg_helper_stop(&job.ms.helper);
  wg_shadow_end(&job.shadow);
  return status;
}

wgrid_status wgrid_write_ms(const char *path, const wgrid_observation *obs,
                            const wgrid_export_options *options) {
  WG_TRY(wg_require_casacore());
  WG_TRY(wg_check_name("path", path));
  return wg_write_with(write_set, path, obs, options);
}
