#include "planner/load.h"

#include <math.h>

#include "subgrids/subgrids.h"
#include "support/numeric.h"

/* How many of `places` are taken by `things` that fall anywhere. */
static double occupied(double places, double things) {
  return places * things / sqrt(places * places + things * things);
}

static double w_support_of(const wg_choice *choice) {
  return choice->w_kernel ? choice->w_kernel->support : 1;
}

static double planes_per_w(const wg_choice *choice) {
  return choice->w_kernel ? 1 / choice->w_step : 0;
}

double wg_top_plane(const wg_problem *problem, const wg_choice *choice) {
  return floor(problem->points->highest_w * planes_per_w(choice) + (w_support_of(choice) + 1) / 2);
}

double wg_largest_rise(const wg_problem *problem, const wg_choice *choice) {
  return choice->slab_planes == WG_ONE_SLAB
             ? wg_top_plane(problem, choice) - 0.5
             : ((double)choice->slab_planes + w_support_of(choice) - 1) / 2;
}

/* The grid, cut into squares. */
typedef struct squares {
  double across; /* along u */
  double places; /* that the survey's bins stand for, if they covered the whole plane */
  double visits; /* by rows, in u and v alone */
} squares;

static squares squares_of(const wg_problem *problem, const wg_choice *choice, double side) {
  const double batches = (double)choice->batches, across = (double)choice->size[0] / side;
  /* Fitted: the survey's bins are not full, less so for a batch, but whole squares are taken. */
  const double filled = side == WG_TILE ? 0.8 + 45 / (across + 10) : 0.75 + 12 / (across + 10);
  return (squares){across, filled * (0.5 + 0.5 / batches) * across * (double)choice->size[1] / side,
                   (problem->survey.spans + problem->survey.uv_path * across) / batches};
}

/* Planes `per_w` to a wavelength, of which each point reaches `support`, and all together at most
 * `reached` tiles. */
static wg_pile pile_of(const wg_problem *problem, const wg_choice *choice, double count,
                       double per_w, double support, double reached) {
  const wg_cover area = problem->survey.area, line = problem->survey.line;
  const squares tiles = squares_of(problem, choice, WG_TILE);
  const double halves = per_w > 0 ? 2 : 1, ribbons = tiles.across * line.fraction + 1;
  wg_pile pile = {.count = count};
  pile.tiles = occupied(tiles.places * (area.fraction * support + area.w_volume * per_w), reached);
  pile.ribbons = occupied(ribbons * support + tiles.across * line.w_volume * per_w, pile.tiles);
  pile.most_tiles =
      wg_fmin(halves * tiles.places * area.fraction, pile.tiles * wg_fmin(2 / count, 1));
  pile.most_ribbons = wg_fmin(halves * ribbons, pile.ribbons * wg_fmin(3 / count, 1));
  return pile;
}

static void add_columns(const wg_problem *problem, const wg_choice *choice, wg_load *held) {
  const wg_survey *survey = &problem->survey;
  const wg_cover area = survey->area;
  const squares blocks = squares_of(problem, choice, (double)choice->block);
  const double support = w_support_of(choice), per_w = planes_per_w(choice);
  const int is_one = choice->slab_planes == WG_ONE_SLAB;
  const double slabs_per_w = is_one ? 0 : per_w / (double)choice->slab_planes;
  const double visits = wg_fmin(blocks.visits, held->points);
  const double rises = survey->w_path * per_w / (double)choice->batches;
  /* A block is smaller than a bin of the survey, and so is its range of w. */
  const double w_volume = area.w_volume * wg_fmin(0.3 + 16 / blocks.across, 1);
  held->columns = occupied(blocks.places * (area.fraction + w_volume * slabs_per_w), visits);
  held->column_planes =
      held->columns * support +
      occupied(blocks.places * w_volume * per_w, wg_fmin(visits + rises, held->points) * support);

  const double sequels = wg_fmin(0.6 * held->points / WG_LEAST_COLUMN, 0.7 * WG_LEAST_COLUMNS);
  held->column_planes += sequels * (support + 2);

  const double rise = wg_largest_rise(problem, choice), block = (double)choice->block;
  const double largest_pad = wg_expected_pad(&choice->aim, rise * choice->w_step);
  const double pad = wg_expected_pad(&choice->aim, (is_one ? 0.55 : 0.8) * rise * choice->w_step);
  const double rounding = 1.1; /* of a pad, up to the next in the list */
  held->filters = rise + 0.5;
  held->box = block * (1 - 0.7 * held->columns / (held->columns + 0.3 * visits)) +
              choice->kernel->support - 1;
  held->subgrid = held->box + 2 * rounding * pad + WG_TILE / 2.0;
  held->largest_subgrid = block + 2 * rounding * largest_pad + 2 * WG_TILE;

  const double lowest = is_one ? 0 : floor(survey->lowest_w * slabs_per_w);
  const double slabs =
      wg_fmin(floor(problem->points->highest_w * slabs_per_w) + 1 - lowest, held->columns);
  const double side = held->subgrid / WG_TILE + 0.5;
  held->slabs =
      pile_of(problem, choice, wg_fmax(slabs, 1), slabs_per_w, 1.1, held->columns * side * side);
}

wg_load wg_load_of(const wg_problem *problem, const wg_choice *choice) {
  const wg_survey *survey = &problem->survey;
  const double batches = (double)choice->batches, support = w_support_of(choice),
               per_w = planes_per_w(choice);
  const squares tiles = squares_of(problem, choice, WG_TILE);
  wg_load held = {.points = survey->points / batches};
  held.stretches = wg_fmin(held.points, tiles.visits + survey->w_path * per_w / batches +
                                            held.points / (2 * WG_LONGEST_STRETCH));
  held.buckets = occupied(
      tiles.places * (survey->area.fraction + 0.4 * survey->area.w_volume * per_w), held.stretches);
  const double reach = 1 + (choice->kernel->support - 1.0) / WG_TILE; /* tiles, along an axis */
  const double bottom = wg_fmax(floor(survey->lowest_w * per_w - (support - 1) / 2), 0);
  const double planes = wg_fmin(wg_top_plane(problem, choice) - bottom, held.buckets * support);
  held.slabs = held.planes =
      pile_of(problem, choice, planes, per_w, support, held.buckets * support * reach * reach);
  if (choice->slab_planes)
    add_columns(problem, choice, &held);
  return held;
}
