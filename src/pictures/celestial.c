#include "pictures/celestial.h"

#include <math.h>
#include <stdio.h>

#include "pictures/polyline.h"
#include "pictures/ruler.h"
#include "support/numeric.h"

enum { RA, DEC };
enum { PROBES = 32, STEPS = 512 };

static const double seconds_per_radian[2] = {43200 / WG_PI, 648000 / WG_PI}; /* of time; of arc */
static const double least_bend = 0.03; /* radians, across the frame, for a graticule */

/* The frame on the sphere, in the SIN projection. RA counts from the phase centre. */
typedef struct chart {
  double ra, sin_dec, cos_dec, unit;
  double frame[2][2];  /* the least and greatest l; m */
  double extent[2][2]; /* the least and greatest RA; Dec */
  double step[2];      /* between ticks, in seconds */
} chart;

/* NaN past the horizon. */
static void to_angles(const chart *map, const double lm[2], double angles[2]) {
  const double n = sqrt(1 - lm[0] * lm[0] - lm[1] * lm[1]);
  const double outward = n * map->cos_dec - lm[1] * map->sin_dec;
  angles[RA] = atan2(lm[0], outward);
  angles[DEC] = atan2(lm[1] * map->cos_dec + n * map->sin_dec, hypot(lm[0], outward));
}

/* Gives whether the point is in the frame. */
static int to_cosines(const chart *map, const double angles[2], double lm[2]) {
  const double outward = cos(angles[DEC]) * cos(angles[RA]), up = sin(angles[DEC]);
  lm[0] = cos(angles[DEC]) * sin(angles[RA]);
  lm[1] = up * map->cos_dec - outward * map->sin_dec;
  return outward * map->cos_dec + up * map->sin_dec >= 0 && lm[0] >= map->frame[0][0] &&
         lm[0] <= map->frame[0][1] && lm[1] >= map->frame[1][0] && lm[1] <= map->frame[1][1];
}

static double between(const double ends[2], int k, int count) {
  return ends[0] + (ends[1] - ends[0]) * k / count;
}

static void include(chart *map, const double angles[2]) {
  for (int which = RA; which <= DEC; which++) {
    map->extent[which][0] = fmin(map->extent[which][0], angles[which]);
    map->extent[which][1] = fmax(map->extent[which][1], angles[which]);
  }
}

static void find_extent(chart *map) {
  double lm[2], angles[2];
  for (int i = 0; i <= PROBES; i++)
    for (int j = 0; j <= PROBES; j++) {
      lm[0] = between(map->frame[0], i, PROBES);
      lm[1] = between(map->frame[1], j, PROBES);
      to_angles(map, lm, angles);
      include(map, angles);
    }
  for (int pole = -1; pole <= 1; pole += 2)
    if (to_cosines(map, (double[]){0, pole * WG_PI / 2}, lm)) {
      include(map, (double[]){-WG_PI, pole * WG_PI / 2});
      include(map, (double[]){WG_PI, pole * WG_PI / 2});
    }
}

/* In seconds. Each divides the next larger unit, and a day. */
static double sexagesimal_step(double least, int which) {
  static const double parts[] = {1, 2, 5, 10, 15, 20, 30}, hours[] = {1, 2, 3};
  if (least <= 1)
    return wg_round_step(fmax(least, 1e-9));
  const double unit = least <= 30 ? 1 : least <= 1800 ? 60 : 3600;
  const int is_hours = which == RA && unit == 3600;
  const double *steps = is_hours ? hours : parts;
  size_t k = 0;
  while (k + 1 < (is_hours ? WG_COUNT(hours) : WG_COUNT(parts)) && steps[k] * unit < least)
    k++;
  return steps[k] * unit;
}

/* "12:30:49.42" or "+12:23:28", in whole numbers so that no 60 appears. */
static void format_angle(double seconds, double step, int which, char mark[32]) {
  const int decimals = (int)wg_clamp((int64_t)-floor(log10(step) + 0.01), 0, 9);
  const int64_t scale = llround(pow(10, decimals)), signed_count = llround(seconds * (double)scale);
  const int64_t count =
      which == RA ? wg_modulo(signed_count, 86400 * scale) : wg_max(signed_count, -signed_count);
  const int whole = (int)(count / scale);
  const char *sign = which == RA ? "" : signed_count < 0 ? "-" : "+";
  (void)snprintf(mark, 32, "%s%02d:%02d:%02d%s%.*d", sign, whole / 3600, whole / 60 % 60,
                 whole % 60, decimals ? "." : "", decimals, (int)(count % scale));
}

/* The coordinate in steps, whose whole numbers have ticks. */
static double in_steps(const chart *map, int which, double angle) {
  return (angle + (which == RA ? map->ra : 0)) * seconds_per_radian[which] / map->step[which];
}

/* Along the edge; or through the middle of the frame, where the edge is past the horizon. */
static wg_ticks find_ticks(const chart *map, int which) {
  const int other = 1 - which;
  double lm[2], angles[2];
  lm[which] = between(map->frame[which], 1, 2);
  lm[other] = map->frame[other][other == 0];
  if (hypot(lm[0], lm[1]) > 0.9)
    lm[other] = between(map->frame[other], 1, 2);
  const double width = map->frame[which][1] - map->frame[which][0];
  wg_ticks ticks = {0};
  double before = NAN;
  for (int k = 0; k <= STEPS; k++) {
    lm[which] = between(map->frame[which], k, STEPS);
    to_angles(map, lm, angles);
    const double now = in_steps(map, which, angles[which]), whole = floor(fmax(before, now));
    if (fabs(now - before) < 1 && fmin(before, now) < whole) { /* not where RA wraps */
      char mark[32];
      format_angle(whole * map->step[which], map->step[which], which, mark);
      const double place = lm[which] - width / STEPS * (now - whole) / (now - before);
      wg_add_tick(&ticks, place / map->unit, (which == RA ? 0.13 : 0.05) * width / map->unit, mark);
    }
    before = now;
  }
  return ticks;
}

static wgrid_status trace_lines(const chart *map, int which, wg_polyline *line) {
  const double first = ceil(in_steps(map, which, map->extent[which][0]));
  for (int k = 0; first + k <= in_steps(map, which, map->extent[which][1]); k++) {
    double angles[2], lm[2];
    angles[which] = (first + k) * map->step[which] / seconds_per_radian[which];
    angles[which] -= which == RA ? map->ra : 0;
    for (int along = 0; along <= STEPS; along++) {
      angles[1 - which] = between(map->extent[1 - which], along, STEPS);
      WG_TRY(to_cosines(map, angles, lm) ? wg_add_point(line, lm[0] / map->unit, lm[1] / map->unit)
                                         : wg_lift_pen(line));
    }
    WG_TRY(wg_lift_pen(line));
  }
  return WGRID_OK;
}

static void name_coordinate(const wgrid_sky_image *image, const char *name, wg_text *label) {
  wg_append(label, "%s", name);
  if (image->equinox > 0 && (!*image->radesys || *image->radesys == 'F')) /* FK4 or FK5 */
    wg_append(label, " (%c%g)", image->equinox < 1984 ? 'B' : 'J', image->equinox);
  else if (*image->radesys)
    wg_append(label, " (%.*s)", WGRID_NAME_SIZE, image->radesys);
}

wgrid_status wg_rule_celestial(const wgrid_sky_image *image, double unit, wg_picture *picture) {
  if (!isfinite(image->ra) || !(fabs(image->dec) <= WG_PI / 2 + 1e-9))
    return wg_fail(WGRID_ERROR_VALUE,
                   "img.ra and img.dec are %g and %g; axes \"radec\" needs a place on the sky, in "
                   "radians",
                   image->ra, image->dec);
  const double *x = picture->x.range, *y = picture->y.range;
  chart map = {.ra = fmod(image->ra, 2 * WG_PI),
               .sin_dec = sin(image->dec),
               .cos_dec = cos(image->dec),
               .unit = unit,
               .frame = {{x[1] * unit, x[0] * unit}, {y[0] * unit, y[1] * unit}},
               .extent = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}}};
  find_extent(&map);
  if (map.extent[RA][0] > map.extent[RA][1])
    return wg_fail(WGRID_ERROR_VALUE,
                   "axes is \"radec\", but the picture is past the horizon; use \"offset\"");
  const int is_bent = map.extent[RA][1] - map.extent[RA][0] > least_bend;
  wg_polyline graticule = {.arena = &picture->arena};
  for (int which = RA; which <= DEC; which++) {
    const double seconds =
        (map.extent[which][1] - map.extent[which][0]) * seconds_per_radian[which];
    map.step[which] = sexagesimal_step(seconds / (which == RA ? 5 : 7), which);
    wg_ticks ticks = find_ticks(&map, which);
    WG_TRY(wg_set_ticks(&picture->arena, &ticks, which == RA ? &picture->x : &picture->y));
    if (is_bent)
      WG_TRY(trace_lines(&map, which, &graticule));
  }
  picture->graticule = wg_points_of(&graticule);
  name_coordinate(image, "Right ascension", &picture->x.label);
  name_coordinate(image, "Declination", &picture->y.label);
  return WGRID_OK;
}
