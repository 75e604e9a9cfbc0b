/* Reading random groups a block at a time, and decoding their parameters. */
#ifndef WG_UVFITS_GROUPS_H
#define WG_UVFITS_GROUPS_H

#include "io/samples.h"
#include "io/uvfits/layout.h"

/* Some groups, in memory. */
typedef struct wg_sheaf {
  int count;
  const unsigned char *group[WG_SHEAF];
  int32_t antenna[2][WG_SHEAF]; /* 0 if unknown */
  int32_t source[WG_SHEAF];     /* 1 if the file does not say */
  int32_t setup[WG_SHEAF];      /* FREQSEL, likewise */
} wg_sheaf;

/* The rows to keep. */
typedef struct wg_group_filter {
  int autocorrelations;
  int is_any_source;
  int32_t source;
} wg_group_filter;

/* Consecutive groups of the file, in a buffer. */
typedef struct wg_groups {
  unsigned char *bytes;
  int64_t count, stride, taken;
} wg_groups;

/* How many groups make a block. A buffer holds that many whole ones. */
int64_t wg_block_length(const wg_group_layout *layout);

/* Reads `count` groups from `first` into groups->bytes, or only their parameters where that is
 * wanted and quicker. Any thread may call it. Gives whether it could. */
int wg_load_groups(const wg_input *input, const wg_group_layout *layout, int64_t first,
                   int64_t count, int parameters_only, wg_groups *groups);

/* The next groups that pass the filter, perhaps none. Gives 0 when all have been taken. */
int wg_next_sheaf(const wg_group_layout *layout, const wg_group_filter *filter, wg_groups *groups,
                  wg_sheaf *sheaf);

/* A parameter of each group. One that is absent is its `zero`. */
void wg_decode_parameter(const wg_group_layout *layout, const wg_sheaf *sheaf, wg_role role,
                         double *values);

#endif
