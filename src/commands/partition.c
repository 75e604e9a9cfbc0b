/* The command that divides an operator among processes. */
#include "commands/commands.h"

typedef struct named_parts {
  const char *split;
  wgrid_array first, last, w_range, cost, memory;
} named_parts;

static const wg_member parts_members[] = {WG_MEMBER(named_parts, split, TEXT),
                                          WG_MEMBER(named_parts, first, VECTOR),
                                          WG_MEMBER(named_parts, last, VECTOR),
                                          WG_MEMBER(named_parts, w_range, MATRIX),
                                          WG_MEMBER(named_parts, cost, VECTOR),
                                          WG_MEMBER(named_parts, memory, VECTOR),
                                          {0}};

static wgrid_status give_parts(wg_request *request, const wgrid_parts *parts) {
  const named_parts named = {wgrid_split_name(parts->split),
                             parts->first,
                             parts->last,
                             parts->w_range,
                             parts->cost,
                             parts->memory};
  return wg_give_record(request, &(wg_record_type){.members = parts_members}, &named);
}

static wgrid_status partition(wg_request *request) {
  wgrid_array uvw, freq;
  wgrid_field field;
  int64_t count;
  WG_TRY(wg_take_matrix(request, "uvw", &uvw));
  WG_TRY(wg_take_matrix(request, "freq", &freq));
  WG_TRY(wg_take_field(request, &field));
  WG_TRY(wg_take_count(request, "count", &count));
  wgrid_splitting splitting;
  wgrid_splitting_init(&splitting, sizeof splitting);
  wgrid_options options;
  wgrid_options_init(&options, sizeof options);
  wg_connect(request, &options.callbacks, &options.progress);
  WG_TAKE_OPTIONS(request, wgrid_splitting_set, &splitting, &options);
  wgrid_parts parts = {.size = sizeof parts};
  WG_TRY(wgrid_partition(&uvw, &freq, &field, count, &splitting, &options, &parts));
  return give_parts(request, &parts);
}

const wg_command wg_partition_commands[] = {{"partition", partition, 5}, {0}};
