/* One call from a host: taking its arguments and options, and giving its result.
 *
 * A command takes its arguments in order, calls the library with request->callbacks, and gives at
 * most one result. Arrays from those callbacks are the host's, so there is nothing to free; they
 * and the arguments' own arrays go back uncopied. Anything else that is given is copied. */
#ifndef WG_COMMANDS_REQUEST_H
#define WG_COMMANDS_REQUEST_H

#include "commands/value.h"
#include "support/memory.h"

typedef struct wg_request {
  const wg_host *host;
  const wg_value *arguments, *options;
  int argument_count, option_count;

  wgrid_callbacks callbacks; /* the host's */
  wg_arena arena;            /* lives until the host has the result */
  wg_value result;

  int arguments_taken, options_taken;
  struct wg_lent_array *lent; /* what `allocate` has made */
} wg_request;

/* For a host: fill in the first three lines of a zeroed request, and begin it. End it once the
 * result has been converted, or has failed to be. */
void wg_request_begin(wg_request *request);
void wg_request_end(wg_request *request);

/* Sets the callbacks of an options struct, and its default for `progress`, which may be NULL. */
void wg_connect(wg_request *request, wgrid_callbacks *callbacks, int *progress);

/* ---- Arguments. `name` is for messages ---- */

/* The next argument, whatever it is; an absent one past the last. */
const wg_value *wg_peek(const wg_request *request);
const wg_value *wg_take(wg_request *request);

wgrid_status wg_take_matrix(wg_request *request, const char *name, wgrid_array *array);
wgrid_status wg_take_array(wg_request *request, const char *name, wgrid_array *array); /* folded */
wgrid_status wg_take_number(wg_request *request, const char *name, double *number);
wgrid_status wg_take_count(wg_request *request, const char *name, int64_t *count);
wgrid_status wg_take_text(wg_request *request, const char *name, const char **text);
wgrid_status wg_take_path(wg_request *request, const char *name, const char **path);

/* npix and pixsize. */
wgrid_status wg_take_field(wg_request *request, wgrid_field *field);

/* ---- Options ---- */

/* The last option of this name, or an absent value. */
const wg_value *wg_find_option(const wg_request *request, const char *name);

/* An option's value as a _set function wants it. More than two dimensions are folded, and a list of
 * Stokes parameters becomes one string. */
wgrid_status wg_option_value(wg_request *request, const wg_value *option, wgrid_array *value);

/* Calls set(..., name, value) for each option, but for those that wg_withhold has taken. A wrong
 * name is reported before its value. Returns from the enclosing function if that fails. */
#define WG_TAKE_OPTIONS(request, set, ...)                                                         \
  for (const wg_value *option; (option = wg_next_option(request));) {                              \
    wgrid_array option_value = {0};                                                                \
    WG_TRY(set(__VA_ARGS__, option->name, &option_value));                                         \
    WG_TRY(wg_option_value(request, option, &option_value));                                       \
    WG_TRY(set(__VA_ARGS__, option->name, &option_value));                                         \
  }
const wg_value *wg_next_option(wg_request *request);

/* Hides an option from WG_TAKE_OPTIONS, for a command that converts it itself. */
wgrid_status wg_withhold(wg_request *request, const char *name);

/* ---- The result ---- */

/* An uninitialised matrix, to be filled and then given. R makes any real type double. */
wgrid_status wg_new_matrix(wg_request *request, const char *name, wgrid_type type, int64_t rows,
                           int64_t columns, wgrid_array *array);

/* `dims` unfolds the array; NULL leaves it a matrix. A rank of 1 is a plain vector in R. */
wgrid_status wg_give_array(wg_request *request, const wgrid_array *array, int rank,
                           const int64_t *dims);

/* The same into `value`, which may be a member of the result. */
wgrid_status wg_host_array(wg_request *request, const wgrid_array *array, int rank,
                           const int64_t *dims, wg_value *value);

/* A copy of `text` that lives as long as the request. */
wgrid_status wg_keep_text(wg_request *request, const char *text, const char **copy);

#endif
