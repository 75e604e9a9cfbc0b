#include "io/uvfits/contents.h"

#ifdef WGRID_HAVE_CFITSIO

#include <string.h>

#include "io/text.h"

/* What a unit shows a file without random groups to be, or NULL. */
static const char *other_format(const wg_unit *unit) {
  if (wg_same_name(unit->name, "UV_DATA") || wg_same_name(unit->name, "ARRAY_GEOMETRY"))
    return "is FITS-IDI, not UVFITS; convert it with AIPS's FITLD and FITTP, or with CASA's "
           "importfitsidi and exportuvfits";
  if (wg_same_name(unit->name, "AIPS UV"))
    return "holds its visibilities in an AIPS UV table (from FITAB), not in random groups; load "
           "it with AIPS's FITLD and write it with FITTP";
  const int is_array = unit->start == 0 ? !wg_is_random_groups(unit) : !strcmp(unit->kind, "IMAGE");
  if ((is_array && unit->bytes > 0) || wg_same_name(unit->name, "COMPRESSED_IMAGE"))
    return "is a FITS image, not UVFITS; name the file of visibilities that it was made from";
  return NULL;
}

static void keep_table(const wg_unit *unit, const char *name, wg_unit *kept) {
  if (!kept->cards && wg_same_name(unit->name, name))
    *kept = *unit;
}

wgrid_status wg_find_uvfits_contents(const wg_input *input, wg_uvfits_contents *contents) {
  *contents = (wg_uvfits_contents){0};
  WG_TRY(wg_check_signature(input));
  WG_TRY(wg_read_unit(input, 0, &contents->groups));
  const int has_data = wg_is_random_groups(&contents->groups) && contents->groups.bytes > 0;
  for (wg_unit unit = contents->groups; unit.cards > 0;) {
    if (!has_data && other_format(&unit))
      return wg_fail(WGRID_ERROR_FILE, "%s", other_format(&unit));
    keep_table(&unit, "AIPS FQ", &contents->frequencies);
    keep_table(&unit, "AIPS SU", &contents->sources);
    keep_table(&unit, "AIPS AN", &contents->antennas);
    contents->subarrays += wg_same_name(unit.name, "AIPS AN");
    contents->has_flag_table |= wg_same_name(unit.name, "AIPS FG") && unit.bytes > 0;
    WG_TRY(wg_next_unit(input, &unit));
  }
  if (!has_data)
    return wg_fail(WGRID_ERROR_FILE, "is FITS, but holds no random groups of visibilities; export "
                                     "the observation as UVFITS");
  return WGRID_OK;
}

#endif
