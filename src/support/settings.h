/* Options structs that grow at the end, and setting their fields by name. */
#ifndef WG_SETTINGS_H
#define WG_SETTINGS_H

#include "support/status.h"

typedef enum wg_setting_kind {
  WG_FLAG,       /* int: 0 or 1 */
  WG_INT,        /* int: a whole number; larger ones saturate */
  WG_INT64,      /* int64_t */
  WG_INT64_PAIR, /* int64_t[2], from one number or two */
  WG_NUMBER,     /* double */
  WG_POSITIVE,   /* double above zero: in C, 0 stands for the default */
  WG_PAIR,       /* double[2], from one number or two */
  WG_TWO,        /* double[2], from two numbers */
  WG_CHOICE,     /* an enum, from one of the words in `choices`, in any letter case */
  WG_ARRAY       /* wgrid_array, borrowed; its user checks it */
} wg_setting_kind;

/* A table of these ends with a NULL name. */
typedef struct wg_setting {
  const char *name;
  size_t offset;
  wg_setting_kind kind;
  const char *const *choices; /* ends with NULL */
} wg_setting;

#define WG_SETTING(type, field, kind, choices)                                                     \
  { #field, offsetof(type, field), kind, choices }

/* A struct that starts with its size, and its table. */
typedef struct wg_settings {
  void *fields;
  const wg_setting *table;
} wg_settings;

/* Sets `name` in the first of `count` structs that has it, or fails, suggesting a name that is
 * close or else listing them all. */
wgrid_status wg_settings_set(const wg_settings *structs, int count, const char *name,
                             const wgrid_array *value);

/* Keeps `known` if it is close to `typed`, and closer than the best so far. Starts zeroed. */
typedef struct wg_suggestion {
  const char *name; /* NULL while none is close */
  int64_t distance;
} wg_suggestion;
void wg_suggest(wg_suggestion *best, const char *typed, const char *known);

/* Converts `value` into `field`, as `setting` says. */
wgrid_status wg_setting_convert(const wg_setting *setting, const wgrid_array *value, void *field);

/* The body of an _init function: fills the caller's `size` bytes from `defaults`. */
void wg_settings_init(void *fields, size_t size, const void *defaults, size_t full_size);

/* Copies the caller's struct, perhaps of an older release or NULL, over `full`, which holds the
 * defaults. `least_size` is the struct's size in the first release. */
wgrid_status wg_settings_adopt(const char *name, void *full, size_t least_size, const void *given);

/* The size of a struct that ends with `field`. */
#define WG_SIZE_THROUGH(type, field) (offsetof(type, field) + sizeof(((type *)0)->field))

#endif
