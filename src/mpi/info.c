/* Describing a distributed plan. */
#include <string.h>

#include "mpi/state.h"
#include "support/numeric.h"

static wgrid_array numbers(const double *first, int count) {
  return wgrid_row_major(first, WGRID_FLOAT64, 1, count);
}

const char *wgrid_mpi_info_entry(const wgrid_mpi_plan *plan, int index, wgrid_array *value) {
  if (!plan || !value || index < 0)
    return NULL;
  const wg_mpi_figures *figures = &plan->figures;
  const struct {
    const char *name;
    wgrid_array value;
  } entries[] = {{"ranks", numbers(&figures->ranks, 1)},
                 {"split", wgrid_string(wgrid_split_name(plan->family->split))},
                 {"w_range", numbers(plan->family->w_range, 2)},
                 {"cost", numbers(&plan->family->cost, 1)},
                 {"memory.exchange", numbers(&figures->memory, 1)},
                 {"time.call", numbers(&figures->call_seconds, 1)},
                 {"time.exchange", numbers(&figures->exchange_seconds, 1)},
                 {"time.wait", numbers(&figures->wait_seconds, 1)}};
  if (index >= (int)WG_COUNT(entries))
    return wgrid_info_entry(plan->part, index - (int)WG_COUNT(entries), value);
  *value = entries[index].value;
  return entries[index].name;
}

wgrid_status wgrid_mpi_info(const wgrid_mpi_plan *plan, const char *name, wgrid_array *value) {
  const char *known;
  for (int index = 0; name && (known = wgrid_mpi_info_entry(plan, index, value)); index++)
    if (strcmp(name, known) == 0)
      return WGRID_OK;
  return wg_hand_over(wgrid_info(plan ? plan->part : NULL, name, value)); /* words the refusal */
}
