/* A host's values, as its glue describes them to the commands and they to it. */
#ifndef WG_COMMANDS_VALUE_H
#define WG_COMMANDS_VALUE_H

#include "records/members.h"

enum { WG_MOST_DIMS = 4 };

typedef enum wg_value_kind {
  WG_VALUE_ABSENT, /* NULL or [] */
  WG_VALUE_ARRAY,
  WG_VALUE_TEXT,
  WG_VALUE_TEXTS, /* a list of strings */
  WG_VALUE_RECORD,
  WG_VALUE_OTHER /* of no use to any command */
} wg_value_kind;

typedef struct wg_value {
  wg_value_kind kind;
  const char *name; /* of a member or an option */
  void *handle;     /* the host's own object; in a result, only arrays have one */

  wgrid_array array; /* dims[0] x the product of the rest */
  int rank;          /* 1: a plain vector. Trailing sizes of 1 past the second do not count */
  int64_t dims[WG_MOST_DIMS]; /* the last takes in any further ones */
  int is_new;                 /* a result from `allocate`, which has yet to get `dims` */

  const char *text; /* UTF-8, where the host knows its encoding */
  const char *path; /* the same text as the system wants it */
  const char *const *texts;
  const struct wg_value *members;
  int64_t count;          /* of texts or members */
  const char *class_name; /* of a record that is a result */
} wg_value;

/* Makes `value` an array of column-major `data`. Give the sizes one by one to wg_add_dim. */
void wg_begin_array(wg_value *value, const void *data, wgrid_type type);
void wg_add_dim(wg_value *value, int axis, int64_t size);

/* The member of a record with this name, or NULL. */
const wg_value *wg_find_member(const wg_value *record, const char *name);

typedef enum wg_wanted {
  WG_WANTS_ARRAY,
  WG_WANTS_TEXT,
  WG_WANTS_NUMBER,
  WG_WANTS_PAIR,
  WG_WANTS_RECORD
} wg_wanted;

/* What a host lends to a command. None of these may raise the host's errors. */
typedef struct wg_host {
  wgrid_callbacks callbacks; /* but for `allocate` */
  int shows_progress;        /* by default */
  char separator;            /* between a record's name and its member's */
  /* A column-major matrix, as wgrid_callbacks' `allocate` makes it. Gives its handle, or NULL. */
  void *(*allocate)(void *context, wgrid_array *array);
  /* Fails, saying in the host's own terms why `value` will not do. `type` is that of a record. */
  wgrid_status (*refuse)(const wg_value *value, const char *name, wg_wanted wanted,
                         const wg_record_type *type);
} wg_host;

/* Numbers, or one string, which any check for numbers then refuses. */
wgrid_status wg_value_array(const wg_host *host, const wg_value *value, const char *name,
                            wgrid_array *array);

/* The same with at most two dimensions. */
wgrid_status wg_value_matrix(const wg_host *host, const wg_value *value, const char *name,
                             wgrid_array *array);

/* Stokes parameters, from one string or a list of them. */
wgrid_status wg_value_stokes(const wg_value *value, const char *name, wgrid_stokes_list *list);

#endif
