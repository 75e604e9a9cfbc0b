#include "simulate/track.h"

#include <math.h>

#include "support/array.h"
#include "support/numeric.h"
#include "support/random.h"

static const double earth_radius = 6.37e6; /* metres */

/* The Earth rotation angle, in turns, is its value at J2000 plus this rate times the days since. */
static const double j2000 = 51544.5, turns_at_j2000 = 0.7790572732640;
static const double turns_per_day = 1.00273781191135448;

typedef struct tracker {
  const wg_scene *scene;
  const wgrid_observation *obs;
  double (*positions)[3]; /* towards hour angle 0 on the equator, the east and the north pole */
  double latitude, longitude;
  double radius; /* from the origin to the mean of the given positions */
} tracker;

/* A sunflower spiral, denser towards its centre, with some scatter against grating lobes. */
static void generate_position(const wg_scene *scene, int64_t k, double enu[3]) {
  const double golden_angle = WG_PI * (3 - sqrt(5));
  const double rank = ((double)k + wg_uniform(1, 2 * k)) / (double)scene->antennas;
  const double radius = scene->options.diameter / 2 * pow(rank, 0.6);
  const double angle = golden_angle * (double)k + wg_uniform(1, 2 * k + 1) / 2;
  enu[0] = radius * sin(angle);
  enu[1] = radius * cos(angle);
  enu[2] = 0;
}

static void locate_site(tracker *track) {
  const wgrid_simulation *options = &track->scene->options;
  const int64_t count = track->scene->antennas;
  double mean[3] = {0};
  for (int64_t k = 0; k < count; k++)
    for (int axis = 0; axis < 3; axis++)
      mean[axis] += track->positions[k][axis] / (double)count;
  const double from_axis = hypot(mean[0], mean[1]);
  track->radius = hypot(from_axis, mean[2]);
  track->latitude = options->frame == WGRID_ITRF ? atan2(mean[2], from_axis) : options->latitude;
  track->longitude = options->frame == WGRID_ITRF ? atan2(mean[1], mean[0]) : 0;
}

static void turn_to_meridian(const tracker *track, double position[3]) {
  const double a = position[0], b = position[1], c = position[2];
  if (track->scene->options.frame == WGRID_ITRF) {
    position[0] = a * cos(track->longitude) + b * sin(track->longitude);
    position[1] = b * cos(track->longitude) - a * sin(track->longitude);
  } else {
    position[0] = c * cos(track->latitude) - b * sin(track->latitude);
    position[1] = a;
    position[2] = c * sin(track->latitude) + b * cos(track->latitude);
  }
}

static void place_antennas(tracker *track) {
  const wg_scene *scene = track->scene;
  for (int64_t k = 0; k < scene->antennas; k++) {
    if (wg_is_present(&scene->options.antennas))
      wg_get_line(&scene->options.antennas, k, 0, 1, 3, track->positions[k]);
    else
      generate_position(scene, k, track->positions[k]);
  }
  locate_site(track);
  for (int64_t k = 0; k < scene->antennas; k++)
    turn_to_meridian(track, track->positions[k]);
}

/* An east, north, up array stands at longitude 0 on the WGS 84 ellipsoid, where the frame of the
 * meridian is the geocentric one. */
static void record_antennas(const tracker *track) {
  const wgrid_simulation *options = &track->scene->options;
  const double flattening = 1 / 298.257223563, squeeze = (1 - flattening) * (1 - flattening);
  const double c = cos(options->latitude), s = sin(options->latitude);
  const double normal = 6378137 / sqrt(c * c + squeeze * s * s); /* metres to the polar axis */
  const double site[3] = {normal * c, 0, normal * squeeze * s};
  for (int64_t k = 0; k < track->scene->antennas; k++) {
    for (int axis = 0; axis < 3; axis++)
      wg_set(&track->obs->antennas, k, axis,
             options->frame == WGRID_ITRF ? wg_get(&options->antennas, k, axis)
                                          : site[axis] + track->positions[k][axis],
             0);
    wg_set(&track->obs->antenna_numbers, k, 0, (double)(k + 1), 0);
  }
}

/* In radians. A single time lies halfway. */
static double hour_angle(const wgrid_simulation *options, int64_t step) {
  const double part = options->times > 1 ? (double)step / (double)(options->times - 1) : 0.5;
  return (options->hour_angles[0] * (1 - part) + options->hour_angles[1] * part) * WG_PI / 12;
}

/* Hour angle 0 is the first transit after J2000, when precession is nil. */
static double date_of(const tracker *track, double angle) {
  const double turns = (track->scene->options.ra - track->longitude) / (2 * WG_PI) - turns_at_j2000;
  return j2000 + (turns - floor(turns) + angle / (2 * WG_PI)) / turns_per_day;
}

/* The baselines from one antenna to all later ones, at one time. The operator's w has the sign
 * opposite to the textbook's: it points away from the phase centre. */
static void track_antenna(void *context, int64_t task, int thread) {
  (void)thread;
  const tracker *track = context;
  const wg_scene *scene = track->scene;
  const wgrid_observation *obs = track->obs;
  const int64_t count = scene->antennas, step = task / count, first = task % count;
  const double angle = hour_angle(&scene->options, step), date = date_of(track, angle);
  const double sin_h = sin(angle), cos_h = cos(angle);
  const double sin_dec = sin(scene->options.dec), cos_dec = cos(scene->options.dec);
  int64_t row = step * scene->baselines + first * (2 * count - first - 1) / 2;
  for (int64_t second = first + 1; second < count; second++, row++) {
    const double *from = track->positions[first], *to = track->positions[second];
    const double x = to[0] - from[0], y = to[1] - from[1], z = to[2] - from[2];
    const double outward = x * cos_h - y * sin_h;
    wg_set(&obs->uvw, row, 0, x * sin_h + y * cos_h, 0);
    wg_set(&obs->uvw, row, 1, z * cos_dec - outward * sin_dec, 0);
    wg_set(&obs->uvw, row, 2, -z * sin_dec - outward * cos_dec, 0);
    wg_set(&obs->time, row, 0, date, 0);
    wg_set(&obs->antenna1, row, 0, (double)(first + 1), 0);
    wg_set(&obs->antenna2, row, 0, (double)(second + 1), 0);
  }
}

static int is_ever_below_horizon(const tracker *track) {
  const wgrid_simulation *options = &track->scene->options;
  const double steady = sin(track->latitude) * sin(options->dec);
  const double swing = cos(track->latitude) * cos(options->dec);
  for (int64_t step = 0; step < options->times; step++)
    if (steady + swing * cos(hour_angle(options, step)) < -1e-9)
      return 1;
  return 0;
}

static void warn_of_slips(const tracker *track) {
  const wgrid_simulation *options = &track->scene->options;
  const wgrid_callbacks *callbacks = &options->callbacks;
  if (options->frame == WGRID_ENU && fabs(track->radius / earth_radius - 1) < 0.01)
    wg_log(callbacks, WGRID_WARNING,
           "antennas lie an Earth radius from the origin: if they are geocentric, set frame to "
           "\"itrf\"");
  else if (options->frame == WGRID_ITRF && track->radius < 0.01 * earth_radius)
    wg_log(callbacks, WGRID_WARNING,
           "antennas lie around the Earth's centre: if they are east, north and up, set frame to "
           "\"enu\"");
  else if (is_ever_below_horizon(track))
    wg_log(callbacks, WGRID_WARNING,
           "the phase centre is below the horizon at some times: dec is %.3g and the latitude %.3g "
           "radians, and hour_angles are %g to %g hours",
           options->dec, track->latitude, options->hour_angles[0], options->hour_angles[1]);
}

wgrid_status wg_track(const wg_scene *scene, wg_run *run, double fraction, wg_arena *arena,
                      const wgrid_observation *obs) {
  tracker track = {.scene = scene, .obs = obs};
  WG_NEW(arena, track.positions, scene->antennas);
  place_antennas(&track);
  record_antennas(&track);
  if (scene->options.warnings)
    warn_of_slips(&track);
  wg_run_expect(run, fraction);
  return wg_parallel(run, scene->options.times * scene->antennas, track_antenna, &track);
}
