#include "io/uvfits/inspect.h"

#ifdef WGRID_HAVE_CFITSIO

#include <math.h>

#include "support/numeric.h"

/* No baseline has been longer than 1.2 light seconds. */
static const double longest_baseline = 5;

/* A float holds whole numbers exactly up to here. */
static const double exact_in_single = 0x1p24;

enum { MOST_BLOCKS = 64 };

typedef struct findings {
  int names_antennas;
  double largest[WG_BASELINE + 1]; /* in size, of each of the first roles */
} findings;

static void inspect_block(const wg_group_layout *layout, wg_groups *groups, findings *found) {
  const wg_group_filter all = {.autocorrelations = 1, .is_any_source = 1};
  for (wg_sheaf sheaf; wg_next_sheaf(layout, &all, groups, &sheaf);) {
    for (int k = 0; k < sheaf.count; k++)
      found->names_antennas |= sheaf.antenna[0][k] != 0 || sheaf.antenna[1][k] != 0;
    for (wg_role role = WG_UU; role <= WG_BASELINE; role++) {
      double values[WG_SHEAF];
      wg_decode_parameter(layout, &sheaf, role, values);
      for (int k = 0; k < sheaf.count; k++)
        found->largest[role] = wg_fmax(fabs(values[k]), found->largest[role]);
    }
  }
}

/* Up to the first block with a baseline between two named antennas, if that comes soon. */
static wgrid_status inspect(wg_uvfits *reader, findings *found) {
  const wg_group_layout *layout = &reader->layout;
  const int64_t length = wg_block_length(layout);
  const int may_name = wg_has(layout, WG_BASELINE) || wg_has(layout, WG_ANTENNA1);
  wg_groups groups;
  WG_NEW(reader->input.arena, groups.bytes, length * layout->group_bytes);
  for (int64_t first = 0; first < wg_min(layout->groups, MOST_BLOCKS * length); first += length) {
    WG_TRY(wg_input_poll(&reader->input));
    if (!wg_load_groups(&reader->input, layout, first, wg_min(length, layout->groups - first), 1,
                        &groups))
      return wg_input_failed();
    inspect_block(layout, &groups, found);
    if ((found->names_antennas || !may_name) && found->largest[WG_UU] > 0)
      break;
  }
  wg_release(reader->input.arena, groups.bytes);
  return WGRID_OK;
}

/* AIPS takes UU-L as wavelengths at the reference frequency, but others give seconds that name. */
static void convert_wavelengths(wg_group_layout *layout) {
  for (wg_role role = WG_UU; role <= WG_WW; role++) {
    wg_parameter *parameter = &layout->parameters[role];
    parameter->zero /= layout->freq.value;
    for (int part = 0; part < parameter->parts; part++)
      parameter->scale[part] /= layout->freq.value;
  }
}

wgrid_status wg_inspect_groups(wg_uvfits *reader) {
  wg_group_layout *layout = &reader->layout;
  findings found = {0};
  WG_TRY(inspect(reader, &found));
  layout->names_antennas = found.names_antennas;
  if (layout->claims_wavelengths &&
      wg_fmax(found.largest[WG_UU], found.largest[WG_VV]) > longest_baseline)
    convert_wavelengths(layout);
  if (layout->bitpix == -32 && layout->parameters[WG_BASELINE].parts == 1 &&
      !wg_has(layout, WG_ANTENNA2) && found.largest[WG_BASELINE] > exact_in_single)
    wg_warn(&reader->reading->voice, "has a BASELINE too large for its single precision, so "
                                     "antenna2 is wrong, and autocorrelations may be kept");
  return WGRID_OK;
}

#endif
