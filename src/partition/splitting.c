/* The partitioner's own options. */
#include "plan/options.h"
#include "support/numeric.h"

static const char *const split_names[] = {"auto", "w", "whole_rows", "rows", NULL};

const char *wgrid_split_name(wgrid_split split) {
  return (size_t)split < WG_COUNT(split_names) ? split_names[split] : NULL;
}

void wgrid_splitting_init(wgrid_splitting *splitting, size_t size) {
  static const wgrid_splitting defaults = {.split = WGRID_SPLIT_AUTO};
  wg_settings_init(splitting, size, &defaults, sizeof defaults);
}

wgrid_status wgrid_splitting_set(wgrid_splitting *splitting, wgrid_options *options,
                                 const char *name, const wgrid_array *value) {
  static const wg_setting table[] = {WG_SETTING(wgrid_splitting, split, WG_CHOICE, split_names),
                                     {0}};
  const wg_settings structs[] = {{splitting, table}, {options, wg_operator_settings}};
  return wg_settings_set(structs, 2, name, value);
}
