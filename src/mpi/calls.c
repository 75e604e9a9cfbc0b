#include "mpi/calls.h"

static const char *const call_names[] = {"forward", "adjoint", "normal", "reweight", "plan"};

wgrid_status wg_mpi_begin_call(const wgrid_mpi_plan *plan, wg_mpi_call call) {
  if (!plan)
    return wg_fail(WGRID_ERROR_VALUE, "plan is NULL; it must come from wgrid_mpi_plan_create");
  WG_TRY(wg_require_mpi());
  wg_team *team = &plan->family->team;
  team->wait_seconds = 0;
  WG_TRY(wg_agree(team, WGRID_OK)); /* waits without spinning */
  int64_t calls[2], serials[2];
  wg_team_range(team, call, calls);
  wg_team_range(team, plan->serial, serials);
  if (calls[0] != calls[1])
    return wg_fail(WGRID_ERROR_VALUE,
                   "one rank called wgrid_mpi_%s and another wgrid_mpi_%s; all must make the same "
                   "call",
                   call_names[calls[0]], call_names[calls[1]]);
  if (serials[0] != serials[1])
    return wg_fail(WGRID_ERROR_VALUE, "the ranks passed differently reweighted plans; all must "
                                      "pass the plan that they made together");
  return WGRID_OK;
}

wgrid_status wg_mpi_agree_on_part(wgrid_mpi_plan *plan, double started, wgrid_status status) {
  wg_mpi_family *family = plan->family;
  plan->part_seconds = wg_seconds() - started;
  status = wg_agree(&family->team, status);
  if (status != WGRID_OK && !family->is_in_place)
    wg_trace_failure(&family->routes, &family->team);
  return status;
}

void wg_mpi_end_call(wgrid_mpi_plan *plan, wg_mpi_call call, double started) {
  const wg_mpi_family *family = plan->family;
  wg_mpi_figures *figures = &plan->figures;
  figures->ranks = family->team.size;
  figures->memory = (double)(plan->arena.bytes + family->arena.bytes);
  figures->call_seconds = wg_seconds() - started;
  figures->wait_seconds = family->team.wait_seconds;
  figures->exchange_seconds = figures->call_seconds - figures->wait_seconds - plan->part_seconds;
  if (family->options.verbosity >= 1)
    wg_log(&family->options.callbacks, WGRID_REPORT,
           "%s on rank %d of %d, split by %s: %.3g s (own part %.3g, exchange %.3g, waiting %.3g)",
           call_names[call], family->team.rank, family->team.size, wgrid_split_name(family->split),
           figures->call_seconds, plan->part_seconds, figures->exchange_seconds,
           figures->wait_seconds);
}
