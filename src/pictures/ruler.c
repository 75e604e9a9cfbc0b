#include "pictures/ruler.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/numeric.h"

#define ARCSEC (WG_PI / 648000)

/* `units` rise in size, and end with a NULL name. */
static wg_display_unit fitting_unit(const wg_display_unit *units, double largest, double least) {
  while (units[1].name && largest >= least * units[1].size)
    units++;
  return *units;
}

wg_display_unit wg_angle_unit(double largest) {
  static const wg_display_unit units[] = {
      {WG_MICRO "as", 1e-6 * ARCSEC}, {"mas", 1e-3 * ARCSEC}, {"arcsec", ARCSEC},
      {"arcmin", 60 * ARCSEC},        {"deg", 3600 * ARCSEC}, {0}};
  return fitting_unit(units, largest, 2);
}

wg_display_unit wg_baseline_unit(double largest) {
  static const wg_display_unit units[] = {{"wavelengths", 1},
                                          {"thousand wavelengths", 1e3},
                                          {"million wavelengths", 1e6},
                                          {"billion wavelengths", 1e9},
                                          {0}};
  return fitting_unit(units, largest, 2);
}

wg_display_unit wg_frequency_unit(double largest) {
  static const wg_display_unit units[] = {{"Hz", 1}, {"kHz", 1e3}, {"MHz", 1e6}, {"GHz", 1e9}, {0}};
  return fitting_unit(units, largest, 1);
}

wg_display_unit wg_flux_prefix(double largest) {
  static const wg_display_unit units[] = {{WG_MICRO, 1e-6}, {"m", 1e-3}, {"", 1}, {0}};
  return fitting_unit(units, largest, 0.2);
}

void wg_add_tick(wg_ticks *ticks, double place, double gap, const char *mark) {
  for (int k = 0; k < ticks->count; k++)
    if (fabs(ticks->each[k].place - place) <= gap)
      return;
  if (ticks->count == WG_MOST_TICKS)
    return;
  struct wg_tick *tick = &ticks->each[ticks->count++];
  tick->place = place;
  (void)snprintf(tick->mark, sizeof tick->mark, "%s", mark);
}

double wg_round_step(double least) {
  const double power = pow(10, floor(log10(least))), ratio = least / power;
  return power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

/* With the digits that tell multiples of `step` apart, up to `largest`. */
static void format_multiple(double value, double step, double largest, char mark[32]) {
  const int last = (int)floor(log10(step) + 0.01), first = (int)floor(log10(largest) + 1e-9);
  if (first >= -4 && first < 6)
    (void)snprintf(mark, 32, "%.*f", (int)wg_clamp(-last, 0, 20), value);
  else
    (void)snprintf(mark, 32, "%.*g", (int)wg_clamp(first - last + 1, 1, 17), value);
}

wg_ticks wg_round_ticks(double low, double high, double length) {
  wg_ticks ticks = {0};
  const double most = fmax(WG_TICKS_ACROSS * fmin(length, 1), 1);
  const double step = wg_round_step(high / most - low / most), slack = 1e-9;
  if (!(step > 0 && isfinite(step)))
    return ticks;
  const double first = ceil(low / step - slack), last = floor(high / step + slack);
  for (int k = 0; k < WG_MOST_TICKS && first + k <= last; k++) {
    char mark[32];
    format_multiple((first + k) * step, step, fmax(-low, high), mark);
    wg_add_tick(&ticks, fmin(fmax((first + k) * step, low), high), 0, mark);
  }
  return ticks;
}

static int compare_ticks(const void *a, const void *b) {
  const struct wg_tick *first = a, *second = b;
  return (first->place > second->place) - (first->place < second->place);
}

wgrid_status wg_set_ticks(wg_arena *arena, wg_ticks *ticks, wg_ruler *ruler) {
  double *places;
  WG_NEW(arena, places, WG_MOST_TICKS);
  qsort(ticks->each, (size_t)ticks->count, sizeof *ticks->each, compare_ticks);
  for (int k = 0; k < ticks->count; k++) {
    places[k] = ticks->each[k].place;
    wg_append(&ruler->marks, "%s%s", k ? "\n" : "", ticks->each[k].mark);
  }
  ruler->ticks = wgrid_column_major(places, WGRID_FLOAT64, ticks->count, 1);
  return WGRID_OK;
}

wgrid_status wg_rule(wg_arena *arena, double from, double to, double length, wg_ruler *ruler) {
  ruler->range[0] = from;
  ruler->range[1] = to;
  wg_ticks ticks = wg_round_ticks(fmin(from, to), fmax(from, to), length);
  return wg_set_ticks(arena, &ticks, ruler);
}

double wg_frame_aspect(double aspect) {
  return fmin(fmax(aspect, 0.05), 20);
}
