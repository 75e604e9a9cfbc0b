/* The operator's commands that need no kept plan. */
#include "commands/commands.h"
#include "support/array.h"

static wgrid_status spectrum(wg_request *request) {
  wgrid_array freq, terms, result;
  WG_TRY(wg_take_matrix(request, "freq", &freq));
  WG_TRY(wg_take_matrix(request, "terms", &terms));
  if (!wg_is_present(&terms))
    return wg_fail(WGRID_ERROR_TYPE, "terms is missing; it must be a whole number, 1 or more");
  wgrid_basis basis;
  wgrid_basis_init(&basis, sizeof basis);
  WG_TRY(wgrid_basis_set(&basis, "terms", &terms));
  WG_TAKE_OPTIONS(request, wgrid_basis_set, &basis);
  WG_TRY(wgrid_spectrum(&freq, &basis, NULL));
  WG_TRY(wg_new_matrix(request, "spectrum", WGRID_FLOAT64, wg_length(&freq), basis.terms, &result));
  WG_TRY(wgrid_spectrum(&freq, &basis, &result));
  return wg_give_array(request, &result, 2, result.shape);
}

const wg_command wg_operator_commands[] = {{"spectrum", spectrum, 2}, {0}};
