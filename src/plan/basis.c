/* Bases in frequency, for the option `spectrum`. */
#include <inttypes.h>
#include <math.h>

#include "layout/samples.h"
#include "plan/basis.h"
#include "support/array.h"
#include "support/numeric.h"

static const char *const kind_names[] = {"taylor", "bands", NULL};

const wg_setting wg_basis_settings[] = {WG_SETTING(wgrid_basis, terms, WG_INT64, NULL),
                                        WG_SETTING(wgrid_basis, kind, WG_CHOICE, kind_names),
                                        WG_SETTING(wgrid_basis, reference, WG_POSITIVE, NULL),
                                        {0}};

void wgrid_basis_init(wgrid_basis *basis, size_t size) {
  static const wgrid_basis defaults = {.terms = 1};
  wg_settings_init(basis, size, &defaults, sizeof defaults);
}

wgrid_status wgrid_basis_set(wgrid_basis *basis, const char *name, const wgrid_array *value) {
  return wg_settings_set(&(wg_settings){basis, wg_basis_settings}, 1, name, value);
}

double wg_middle_frequency(const wgrid_array *freq) {
  double least = HUGE_VAL, greatest = 0;
  for (int64_t c = 0; c < freq->shape[0]; c++) {
    least = wg_fmin(wg_get(freq, c, 0), least);
    greatest = wg_fmax(wg_get(freq, c, 0), greatest);
  }
  return (least + greatest) / 2;
}

static wgrid_status check_basis(const wgrid_basis *basis, int64_t channels) {
  if ((unsigned)basis->kind > WGRID_BANDS)
    return wg_fail(WGRID_ERROR_VALUE, "kind is %u; it must be a wgrid_basis_kind",
                   (unsigned)basis->kind);
  if (basis->terms < 1 || basis->terms > WG_MOST_CHANNELS)
    return wg_fail(WGRID_ERROR_VALUE, "terms is %" PRId64 "; it must be from 1 to 2^24",
                   basis->terms);
  if (basis->kind == WGRID_BANDS && basis->terms > channels)
    return wg_fail(WGRID_ERROR_VALUE,
                   "terms is %" PRId64 "; there can be no more bands than the %" PRId64
                   " channels of freq",
                   basis->terms, channels);
  if (!(basis->reference >= 0 && basis->reference < 1e100))
    return wg_fail(WGRID_ERROR_VALUE, "reference is %g; it must be positive and under 1e100, in Hz",
                   basis->reference);
  return wg_require_memory(8 * (double)channels * (double)basis->terms,
                           "a spectrum of so many terms");
}

static void fill_taylor(const wgrid_array *freq, double reference, const wgrid_array *spectrum) {
  for (int64_t j = 0; j < spectrum->shape[1]; j++)
    for (int64_t c = 0; c < spectrum->shape[0]; c++)
      wg_set(spectrum, c, j, pow((wg_get(freq, c, 0) - reference) / reference, (double)j), 0);
}

static wgrid_status fill_bands(const wgrid_array *freq, wg_arena *arena,
                               const wgrid_array *spectrum) {
  const int64_t channels = spectrum->shape[0], bands = spectrum->shape[1];
  int64_t *column;
  int is_sorted;
  wg_run run;
  WG_NEW(arena, column, channels);
  wg_run_begin(&run, &(wgrid_callbacks){0}, 0, 1);
  WG_TRY(wg_order_channels(&run, freq, column, &is_sorted));
  for (int64_t j = 0; j < bands; j++)
    for (int64_t c = 0; c < channels; c++)
      wg_set(spectrum, column[c], j, wg_band_of(c, channels, bands) == j, 0);
  return WGRID_OK;
}

wgrid_status wgrid_spectrum(const wgrid_array *freq, const wgrid_basis *basis,
                            const wgrid_array *spectrum) {
  wgrid_basis full;
  wgrid_array frequencies, result;
  wgrid_basis_init(&full, sizeof full);
  WG_TRY(wg_settings_adopt("basis", &full, WG_SIZE_THROUGH(wgrid_basis, kind), basis));
  WG_TRY(wg_view_vector("freq", freq, WG_REAL_INPUT, &frequencies));
  WG_TRY(wg_check_freq("freq", &frequencies));
  WG_TRY(check_basis(&full, frequencies.shape[0]));
  if (!spectrum)
    return WGRID_OK;
  WG_TRY(wg_view_matrix("spectrum", spectrum, WG_REAL_RESULT, frequencies.shape[0], full.terms,
                        "channels x terms", &result));
  if (full.kind == WGRID_TAYLOR) {
    fill_taylor(&frequencies,
                full.reference > 0 ? full.reference : wg_middle_frequency(&frequencies), &result);
    return WGRID_OK;
  }
  wg_arena arena = {0};
  const wgrid_status status = fill_bands(&frequencies, &arena, &result);
  wg_arena_free(&arena);
  return status;
}
