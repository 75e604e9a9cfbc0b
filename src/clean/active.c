#include "clean/active.h"

#include <math.h>

#include "support/numeric.h"

/* A pixel that is not active may rise unseen, and then costs another major cycle. So the set takes
 * in those a little under the cycle's last peak, and those within a beam of one well over it. */
static const double active_margin = 0.9, seed_margin = 1.25;
enum { MOST_AROUND = 16 }; /* pixels */
enum { ACTIVE = 1, SEED = 2 };

typedef struct comb_search {
  const wg_scale *scale;
  int64_t slices;
  wg_active_combs *combs;
  float least_power, seed_power;
  int64_t across; /* combs in a row */
  uint8_t *marks; /* of each comb of the lattice */
} comb_search;

/* Raises `peaks` to the powers of the comb that starts at node [i, j]. */
static inline void raise_peaks(const comb_search *search, int64_t i, int64_t j,
                               float peaks[restrict WG_COMB_NODES]) {
  const wg_scale *scale = search->scale;
  const float *room = wg_lattice_row(&scale->room, j) + i;
  float powers[WG_COMB_NODES] = {0};
  for (int64_t slice = 0; slice < search->slices; slice++) {
    const float *values = wg_lattice_row(&scale->residuals[slice], j) + i;
    for (int k = 0; k < WG_COMB_NODES; k++)
      powers[k] += scale->flux_per_peak[slice] * values[k] * values[k];
  }
  for (int k = 0; k < WG_COMB_NODES; k++) {
    const float power = powers[k] * room[k];
    peaks[k] = power > peaks[k] ? power : peaks[k];
  }
}

static inline float greatest_power(const comb_search *search, int64_t first, int64_t end,
                                   int64_t j) {
  float peaks[WG_COMB_NODES] = {0};
  for (int64_t i = first; i < end; i += WG_COMB_NODES)
    raise_peaks(search, i, j, peaks);
  return wg_greatest_of_comb(peaks);
}

static void search_row(void *context, int64_t j, int thread) {
  (void)thread;
  const comb_search *search = context;
  search->combs->row_powers[j] = greatest_power(search, 0, search->scale->room.size[0], j);
}

wgrid_status wg_find_strongest(wg_active_set *set, wg_run *run, double *strength) {
  double power = 0;
  for (int s = 0; s < set->scales->count; s++) {
    comb_search search = {&set->scales->list[s], set->scales->slices, .combs = &set->of_scale[s]};
    if (!search.scale->is_used)
      continue;
    const int64_t rows = search.scale->room.size[1];
    WG_NEW(&set->arena, search.combs->row_powers, rows);
    WG_TRY(wg_parallel(run, rows, search_row, &search));
    for (int64_t j = 0; j < rows; j++)
      power = wg_fmax(search.combs->row_powers[j], power);
  }
  *strength = sqrt(power);
  return WGRID_OK;
}

static void copy_comb(const comb_search *search, int64_t i, int64_t j, int64_t comb) {
  const wg_lattice *room = &search->scale->room;
  float *values = search->combs->values + comb * search->slices * WG_COMB_NODES;
  search->combs->pixels[comb][0] = (int32_t)wg_node_pixel(room, 0, i);
  search->combs->pixels[comb][1] = (int32_t)wg_node_pixel(room, 1, j);
  for (int64_t slice = 0; slice < search->slices; slice++) {
    const float *row = wg_lattice_row(&search->scale->residuals[slice], j);
    for (int64_t node = i; node < i + WG_COMB_NODES; node++)
      *values++ = wg_lattice_row(room, j)[node] != 0 ? row[node] : NAN;
  }
}

static void mark_row(void *context, int64_t j, int thread) {
  (void)thread;
  const comb_search *search = context;
  for (int64_t k = 0; search->combs->row_powers[j] >= search->least_power && k < search->across;
       k++) {
    const float power = greatest_power(search, k * WG_COMB_NODES, k * WG_COMB_NODES + 1, j);
    search->marks[j * search->across + k] = (uint8_t)((power >= search->least_power ? ACTIVE : 0) |
                                                      (power >= search->seed_power ? SEED : 0));
  }
}

static void mark_around(const comb_search *search, int64_t k, int64_t j, int64_t reach) {
  const int64_t combs = wg_ceil_div(reach, WG_COMB_NODES), rows = search->scale->room.size[1];
  for (int64_t row = wg_max(j - reach, 0); row < wg_min(j + reach + 1, rows); row++)
    for (int64_t comb = wg_max(k - combs, 0); comb < wg_min(k + combs + 1, search->across); comb++)
      search->marks[row * search->across + comb] |= ACTIVE;
}

/* Also counts the active combs before each row. */
static void mark_around_seeds(const comb_search *search, int64_t reach) {
  const int64_t rows = search->scale->room.size[1], across = search->across;
  for (int64_t j = 0; reach > 0 && j < rows; j++)
    for (int64_t k = 0; search->combs->row_powers[j] >= search->seed_power && k < across; k++)
      if (search->marks[j * across + k] & SEED)
        mark_around(search, k, j, reach);
  for (int64_t j = 0, count = 0; j < rows; j++) {
    for (int64_t k = 0; k < across; k++)
      count += search->marks[j * across + k] & ACTIVE;
    search->combs->row_starts[j + 1] = count;
  }
}

static void gather_row(void *context, int64_t j, int thread) {
  (void)thread;
  const comb_search *search = context;
  const int64_t *starts = search->combs->row_starts;
  for (int64_t k = 0, comb = starts[j]; comb < starts[j + 1]; k++)
    if (search->marks[j * search->across + k] & ACTIVE)
      copy_comb(search, k * WG_COMB_NODES, j, comb++);
}

static wgrid_status gather_scale(comb_search *search, int64_t reach, wg_arena *arena, wg_run *run) {
  wg_active_combs *combs = search->combs;
  const int64_t rows = search->scale->room.size[1];
  search->across = wg_ceil_div(search->scale->room.size[0], WG_COMB_NODES);
  WG_NEW(arena, search->marks, rows * search->across);
  WG_NEW(arena, combs->row_starts, rows + 1);
  WG_TRY(wg_parallel(run, rows, mark_row, search));
  mark_around_seeds(search, reach);
  combs->count = combs->row_starts[rows];
  WG_NEW(arena, combs->pixels, combs->count);
  WG_NEW(arena, combs->values, combs->count * search->slices * WG_COMB_NODES);
  WG_NEW(arena, combs->fluxes, combs->count * search->slices * WG_COMB_NODES);
  return wg_parallel(run, rows, gather_row, search);
}

wgrid_status wg_gather_combs(wg_active_set *set, wg_run *run, double strength) {
  const wg_scales *scales = set->scales;
  const int64_t reach = wg_min(scales->lobe_reach / 3, MOST_AROUND);
  for (int s = 0; s < scales->count; s++) {
    comb_search search = {&scales->list[s], scales->slices, &set->of_scale[s],
                          .least_power = (float)pow(active_margin * strength, 2),
                          .seed_power = (float)pow(seed_margin * strength, 2)};
    if (search.scale->is_used)
      WG_TRY(gather_scale(&search, s == 0 ? reach : 0, &set->arena, run));
  }
  return WGRID_OK;
}

void wg_combs_near_row(const wg_active_set *set, int scale, int64_t j, int64_t reach,
                       int64_t range[2]) {
  const wg_lattice *room = &set->scales->list[scale].room;
  const int64_t step = (int64_t)1 << room->shift, past = j - room->origin[1];
  range[0] = set->of_scale[scale].row_starts[wg_ceil_div(wg_max(past - reach, 0), step)];
  range[1] = set->of_scale[scale].row_starts[wg_min((past + reach) / step + 1, room->size[1])];
}

void wg_add_fluxes(wg_active_set *set, int scale, const int64_t pixel[2], const float *fluxes) {
  const wg_active_combs *combs = &set->of_scale[scale];
  const int64_t slices = set->scales->slices;
  int64_t range[2];
  wg_combs_near_row(set, scale, pixel[1], 0, range);
  int64_t comb = range[1] - 1;
  while (combs->pixels[comb][0] > pixel[0])
    comb--;
  const int64_t node = (pixel[0] - combs->pixels[comb][0]) >> set->scales->list[scale].shift;
  for (int64_t slice = 0; slice < slices; slice++)
    combs->fluxes[(comb * slices + slice) * WG_COMB_NODES + node] += fluxes[slice];
}

/* Adds the row of a component that lies `offset` pixels from its middle. */
static void draw_component(const wg_scale *scale, int64_t middle, int64_t offset, double flux,
                           double *pixels) {
  const int64_t reach = wg_gaussian_reach(scale->sigma);
  const int64_t first = wg_max(middle - reach, 0);
  const int64_t end = wg_min(middle + reach + 1, scale->room.npix[0]);
  const float *profile = scale->profile + reach;
  const double height = flux * profile[offset];
#pragma omp simd
  for (int64_t i = first; i < end; i++)
    pixels[i] += height * profile[i - middle];
}

static int draw_scale(const wg_active_set *set, int s, int64_t slice, int64_t j, double *pixels) {
  const wg_scale *scale = &set->scales->list[s];
  const wg_active_combs *combs = &set->of_scale[s];
  const int64_t step = (int64_t)1 << scale->shift;
  int64_t range[2];
  int has_drawn = 0;
  wg_combs_near_row(set, s, j, wg_gaussian_reach(scale->sigma), range);
  for (int64_t comb = range[0]; comb < range[1]; comb++) {
    const int32_t *start = combs->pixels[comb];
    const float *fluxes = combs->fluxes + (comb * set->scales->slices + slice) * WG_COMB_NODES;
    for (int k = 0; k < WG_COMB_NODES; k++)
      if (fluxes[k] != 0) {
        draw_component(scale, start[0] + k * step, j - start[1], fluxes[k], pixels);
        has_drawn = 1;
      }
  }
  return has_drawn;
}

int wg_draw_components(const wg_active_set *set, int64_t slice, int64_t j, double *pixels) {
  int has_drawn = 0;
  for (int s = 0; s < set->scales->count; s++)
    if (set->of_scale[s].count > 0)
      has_drawn |= draw_scale(set, s, slice, j, pixels);
  return has_drawn;
}
