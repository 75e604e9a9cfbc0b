/* The pictures of an observation: its uv coverage, and amplitude against uv distance. */
#include <math.h>

#include "layout/samples.h"
#include "pictures/canvas.h"
#include "pictures/polyline.h"
#include "pictures/ruler.h"
#include "pictures/scale.h"
#include "pictures/show.h"
#include "records/observation.h"
#include "support/array.h"
#include "support/numeric.h"

/* Of more than MOST_WHOLE points, one is kept in each of CELLS x CELLS cells, which are too small
 * to see. So the picture's size is bounded, and no stray sample is lost. */
enum { MOST_WHOLE = 10000, CELLS = 500 };

static const double margin = 1.04;

typedef struct scatter scatter;

/* Takes u and v, or the uv distance and the amplitude, of one active sample. */
typedef void point_task(scatter *plot, double x, double y);

struct scatter {
  wg_samples samples;
  wgrid_array uvw;
  wgrid_array vis; /* absent for the coverage */

  int64_t count;
  double reach; /* the largest |u|, |v| or distance */
  wg_value_range amplitudes;

  double unit; /* of u, v and the distance */
  wg_colour_scale scale;
  const wg_picture *picture;
  unsigned char *is_taken; /* for each cell; NULL keeps every point */
  wg_polyline points;
  wgrid_status status;
};

static void visit_channel(scatter *plot, const wg_baselines *metres, int64_t first, int64_t count,
                          int64_t channel, point_task *task) {
  const double per_metre = plot->samples.freq[channel] / WG_LIGHT_SPEED;
  for (int64_t k = 0; k < count; k++) {
    if (!wg_is_active(&plot->samples, first + k, channel))
      continue;
    double x = metres->along[0][k] * per_metre, y = metres->along[1][k] * per_metre;
    if (wg_is_present(&plot->vis)) {
      double value[2];
      wg_get_complex(&plot->vis, first + k, plot->samples.column[channel], value);
      x = sqrt(x * x + y * y);
      y = sqrt(value[0] * value[0] + value[1] * value[1]);
    }
    if (isfinite(4 * x) && isfinite(4 * y)) /* so that the frame's width is too */
      task(plot, x, y);
  }
}

static wgrid_status visit_points(wg_canvas *canvas, scatter *plot, point_task *task) {
  wg_baselines metres;
  for (int64_t first = 0; first < plot->samples.rows; first += WG_MOST_ROWS) {
    const int64_t count = wg_min(WG_MOST_ROWS, plot->samples.rows - first);
    wg_get_triples(&plot->uvw, first, count,
                   (double *[]){metres.along[0], metres.along[1], metres.along[2]});
    for (int64_t channel = 0; channel < plot->samples.channels; channel++) {
      visit_channel(plot, &metres, first, count, channel, task);
      WG_TRY(wg_run_poll(&canvas->run, 0));
    }
  }
  return plot->status;
}

static void measure_point(scatter *plot, double x, double y) {
  plot->count++;
  plot->reach = wg_fmax(plot->reach, wg_is_present(&plot->vis) ? x : wg_fmax(fabs(x), fabs(y)));
  plot->amplitudes.least = wg_fmin(plot->amplitudes.least, y);
  plot->amplitudes.greatest = wg_fmax(plot->amplitudes.greatest, y);
}

static void keep_point(scatter *plot, double x, double y) {
  const double *across = plot->picture->x.range, *up = plot->picture->y.range;
  const double right = (x - across[0]) / (across[1] - across[0]),
               above = (y - up[0]) / (up[1] - up[0]);
  if (!(right >= 0 && right <= 1 && above >= 0 && above <= 1) || plot->status != WGRID_OK)
    return;
  if (plot->is_taken) {
    unsigned char *cell =
        &plot->is_taken[(int)(right * CELLS) + (int)(above * CELLS) * (CELLS + 1)];
    if (*cell)
      return;
    *cell = 1;
  }
  plot->status = wg_add_point(&plot->points, x, y);
}

static void keep_uv(scatter *plot, double u, double v) {
  keep_point(plot, u / plot->unit, v / plot->unit);
}

static void keep_mirror_image(scatter *plot, double u, double v) {
  keep_uv(plot, -u, -v);
}

static void keep_amplitude(scatter *plot, double distance, double amplitude) {
  if (amplitude >= plot->scale.limits[0] && amplitude <= plot->scale.limits[1])
    keep_point(plot, distance / plot->unit, wg_place_on(&plot->scale, amplitude));
}

static wgrid_status plot_coverage(wg_canvas *canvas, scatter *plot, wg_zoom *zoom) {
  wg_picture *picture = canvas->picture;
  const double reach = margin * plot->reach;
  if (zoom->kind != WG_ZOOM_BOX)
    *zoom = (wg_zoom){.box = {{-reach, reach}, {-reach, reach}}};
  const double *u = zoom->box[0], *v = zoom->box[1];
  const wg_display_unit unit = wg_baseline_unit(fmax(fmax(-u[0], u[1]), fmax(-v[0], v[1])));
  plot->unit = unit.size;
  picture->aspect = wg_frame_aspect((v[1] - v[0]) / (u[1] - u[0]));
  wg_append(&picture->x.label, "u, to the east (%s)", unit.name);
  wg_append(&picture->y.label, "v, to the north (%s)", unit.name);
  WG_TRY(wg_rule(&picture->arena, u[1] / unit.size, u[0] / unit.size, 1 / picture->aspect,
                 &picture->x));
  WG_TRY(
      wg_rule(&picture->arena, v[0] / unit.size, v[1] / unit.size, picture->aspect, &picture->y));
  WG_TRY(visit_points(canvas, plot, keep_uv));
  return visit_points(canvas, plot, keep_mirror_image);
}

static wgrid_status plot_amplitude(wg_canvas *canvas, scatter *plot, const wg_zoom *zoom) {
  wg_picture *picture = canvas->picture;
  const wg_show_options *options = canvas->options;
  const wg_colour_stretch stretch =
      options->stretch == WG_UNCHOSEN ? WG_LINEAR : (wg_colour_stretch)options->stretch;
  const int is_box = zoom->kind == WG_ZOOM_BOX;
  const double whole[2] = {0, margin * plot->reach}, *distance = is_box ? zoom->box[0] : whole;
  const int has_limits = isfinite(options->limits[0]) || isfinite(options->limits[1]);
  plot->amplitudes.least = stretch == WG_LOG ? plot->amplitudes.least / margin : 0;
  plot->amplitudes.greatest *= margin;
  WG_TRY(wg_choose_scale(stretch, is_box && !has_limits ? zoom->box[1] : options->limits,
                         &plot->amplitudes, &plot->scale));
  const wg_display_unit unit = wg_baseline_unit(distance[1]);
  const wg_display_unit prefix = wg_flux_prefix(plot->scale.limits[1]);
  plot->unit = unit.size;
  picture->aspect = 0.75;
  wg_append(&picture->x.label, "uv distance (%s)", unit.name);
  wg_append(&picture->y.label, "amplitude (%sJy)", prefix.name);
  WG_TRY(
      wg_rule(&picture->arena, distance[0] / unit.size, distance[1] / unit.size, 1, &picture->x));
  WG_TRY(wg_rule_scale(&picture->arena, &plot->scale, prefix.size, 1, &picture->y));
  return visit_points(canvas, plot, keep_amplitude);
}

/* "dirty" and "psf" give the coverage too, as they did when they were the only choices. */
static wgrid_status check_options(const wg_show_options *options) {
  if (options->what > WGRID_PSF && options->what < WG_SHOW_COVERAGE)
    return wg_fail(WGRID_ERROR_VALUE,
                   "what is \"%s\"; of an observation it must be \"coverage\" or \"amplitude\"",
                   wg_show_subjects[options->what]);
  const char *idle = wg_is_present(&options->contours) ? "contours"
                     : options->axes == WG_RADEC_AXES  ? "axes"
                                                       : NULL;
  if (!idle && options->what != WG_SHOW_AMPLITUDE)
    idle = options->stretch > (int)WG_LINEAR                              ? "stretch"
           : isfinite(options->limits[0]) || isfinite(options->limits[1]) ? "limits"
                                                                          : NULL;
  if (idle)
    return wg_fail(WGRID_ERROR_VALUE,
                   "%s does not apply to this picture of an observation; leave it out", idle);
  return WGRID_OK;
}

/* The scan would refuse a baseline that is not finite, which a picture just leaves out. So it is
 * shown baselines of 0. */
static wgrid_status select_samples(wg_canvas *canvas, const wgrid_observation *obs, int64_t slice,
                                   scatter *plot) {
  static const double zero = 0;
  const int is_amplitude = canvas->options->what == WG_SHOW_AMPLITUDE;
  wg_arena *arena = &canvas->picture->arena;
  wgrid_observation one;
  wgrid_options defaults;
  wgrid_options_init(&defaults, sizeof defaults);
  WG_TRY(wg_observation_slice(obs, (int)slice, &one));
  if (is_amplitude && !wg_is_present(&one.vis))
    return wg_fail(WGRID_ERROR_TYPE, "obs.vis is missing; what \"amplitude\" needs it");
  plot->vis = is_amplitude ? one.vis : (wgrid_array){0};
  plot->uvw = one.uvw;
  one.uvw = (wgrid_array){(void *)&zero, WGRID_FLOAT64, {one.uvw.shape[0], 3}, {0, 0}};
  WG_TRY(wg_samples_observe(&plot->samples, arena, &one, &defaults));
  return wg_samples_scan(&plot->samples, arena, &canvas->run, defaults.w_range);
}

wgrid_status wg_show_observation(const wgrid_observation *obs, const wg_show_options *options,
                                 wg_picture *picture) {
  const int is_amplitude = options->what == WG_SHOW_AMPLITUDE;
  wg_canvas canvas;
  wg_zoom zoom;
  int64_t slice;
  WG_TRY(wg_begin_canvas(options, picture, &canvas));
  WG_TRY(check_options(options));
  WG_TRY(wg_check_stokes("obs.stokes", &obs->stokes));
  WG_TRY(wg_read_slice(&options->slice, &obs->stokes, 1, &slice));
  WG_TRY(wg_read_zoom(&options->zoom, (double[]){0, 0}, &zoom));
  if (is_amplitude && zoom.kind == WG_ZOOM_BOX && wg_length(&options->zoom) == 1) {
    zoom.box[0][0] = 0;
    zoom.box[1][0] = -INFINITY;
    zoom.box[1][1] = INFINITY;
  }
  if (!canvas.has_title) {
    wg_compose_title(&picture->title, obs->object, obs->telescope,
                     is_amplitude ? "amplitude" : "uv coverage");
    wg_append_stokes(&picture->title, &obs->stokes, slice);
  }

  scatter plot = {.amplitudes = {INFINITY, -INFINITY, 0},
                  .picture = picture,
                  .points = {.arena = &picture->arena}};
  WG_TRY(select_samples(&canvas, obs, slice, &plot));
  WG_TRY(visit_points(&canvas, &plot, measure_point));
  plot.reach += plot.reach == 0;
  if (plot.count > MOST_WHOLE)
    WG_NEW(&picture->arena, plot.is_taken, (CELLS + 1) * (CELLS + 1));
  WG_TRY(is_amplitude ? plot_amplitude(&canvas, &plot, &zoom)
                      : plot_coverage(&canvas, &plot, &zoom));
  picture->points = wg_points_of(&plot.points);
  return WGRID_OK;
}
