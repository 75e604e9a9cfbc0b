/* Multiplying out the spectrum, the beams and the dish. */
#include "terms/terms.h"

#include <inttypes.h>
#include <string.h>

#include "terms/dish.h"

typedef struct lister {
  wg_terms *terms;
  wg_arena *arena, scratch;
  wg_run *run;
  const wgrid_options *options;
  const wg_samples *samples;
  const wg_sky *sky;
  wg_dish *dishes; /* one for each set of channels and box so far */
  int64_t dish_count;
  /* Of the column of the spectrum and the beam at hand: */
  double *factors;  /* a complex number for each channel; NULL: ones */
  int64_t *members; /* of the channels where that is not 0 */
} lister;

/* Makes room for one more in a list that doubles whenever its count is a power of two. */
static void *grown(wg_arena *arena, void *list, int64_t count, size_t size) {
  if (count & (count - 1))
    return list;
  void *larger = wg_allocate(arena, wg_max(2 * count, 1), size);
  if (larger && count)
    memcpy(larger, list, (size_t)count * size);
  wg_release(arena, list);
  return larger;
}

#define GROW(arena, list, count)                                                                   \
  do {                                                                                             \
    (list) = grown(arena, list, count, sizeof *(list));                                            \
    if (!(list))                                                                                   \
      return WGRID_ERROR_MEMORY;                                                                   \
  } while (0)

static wgrid_status keep_subset(wg_arena *arena, wg_subset *subset) {
  int64_t *copy;
  if (!subset->list)
    return WGRID_OK;
  WG_NEW(arena, copy, subset->count);
  subset->list = memcpy(copy, subset->list, (size_t)subset->count * sizeof *copy);
  return WGRID_OK;
}

static wgrid_status find_domain(lister *work, const wg_domain *wanted, int64_t *index) {
  wg_terms *terms = work->terms;
  for (*index = terms->domain_count - 1; *index >= 0; --*index)
    if (wg_domain_serves(&terms->domains[*index], wanted))
      return WGRID_OK;
  GROW(work->arena, terms->domains, terms->domain_count);
  *index = terms->domain_count++;
  terms->domains[*index] = *wanted;
  return keep_subset(work->arena, &terms->domains[*index].channels);
}

static wgrid_status find_dish(lister *work, const wg_domain *wanted, const wg_dish **found) {
  for (int64_t k = work->dish_count - 1; k >= 0; k--) {
    *found = &work->dishes[k];
    const wg_domain served = {wanted->rows, (*found)->channels, (*found)->box, wanted->leeway};
    if (wg_domain_serves(&served, wanted))
      return WGRID_OK;
  }
  GROW(&work->scratch, work->dishes, work->dish_count);
  wg_dish *dish = &work->dishes[work->dish_count++];
  *dish = (wg_dish){.channels = wanted->channels, .box = wanted->box};
  *found = dish;
  WG_TRY(keep_subset(&work->scratch, &dish->channels));
  return wg_expand_dish(dish, work->arena, work->run, work->options, work->samples, work->sky);
}

/* Term `index` of a dish's sum; `dish` may be NULL. */
typedef struct dish_term {
  const wg_dish *dish;
  int64_t index;
} dish_term;

static void channel_factor(const lister *work, dish_term of_dish, int64_t c, double factor[2]) {
  const wg_dish *dish = of_dish.dish;
  double gain = wg_is_live(work->samples, c);
  if (dish && dish->factors) {
    const int64_t k = wg_members_below(&dish->channels, c);
    const int is_member = k < dish->channels.count && wg_subset_at(&dish->channels, k) == c;
    gain = is_member ? dish->factors[of_dish.index * dish->channels.count + k] : 0;
  } else if (dish) {
    gain = dish->only_channel[of_dish.index] == c;
  }
  factor[0] = gain * (work->factors ? work->factors[2 * c] : 1);
  factor[1] = gain * (work->factors ? work->factors[2 * c + 1] : 0);
}

/* Scales the factors to about 1 by a power of two, and drops them if they are then all 1. */
static wgrid_status set_channel_factors(lister *work, dish_term of_dish, wg_term *term) {
  const wg_subset *channels = &work->terms->domains[term->domain].channels;
  double *factors, peak = 0;
  WG_NEW(work->arena, factors, 2 * channels->count);
  for (int64_t k = 0; k < channels->count; k++) {
    channel_factor(work, of_dish, wg_subset_at(channels, k), factors + 2 * k);
    peak = wg_fmax(wg_fmax(fabs(factors[2 * k]), fabs(factors[2 * k + 1])), peak);
  }
  const int exponent = peak > 0 ? ilogb(peak) : 0;
  int is_needed = 0;
  for (int64_t k = 0; k < 2 * channels->count; k++) {
    factors[k] = ldexp(factors[k], -exponent);
    is_needed |=
        factors[k] != (k % 2 == 0) && wg_is_live(work->samples, wg_subset_at(channels, k / 2));
  }
  term->exponent = (int)wg_clamp(term->exponent + exponent, -1074, 1023);
  term->channel_factors = is_needed ? factors : NULL;
  if (!is_needed)
    wg_release(work->arena, factors);
  return WGRID_OK;
}

static wgrid_status add_term(lister *work, const wg_domain *wanted, int64_t layer,
                             const wg_beam_term *beam, dish_term of_dish) {
  wg_terms *terms = work->terms;
  wg_term term = {.layer = layer,
                  .beam = beam->image,
                  .beam_peak = beam->peak,
                  .beam_rows = beam->row_factors,
                  .profile = of_dish.dish ? &of_dish.dish->profiles[of_dish.index] : NULL};
  WG_TRY(find_domain(work, wanted, &term.domain));
  if (wg_is_present(&beam->row_factors) &&
      beam->unit_rows < terms->domains[term.domain].rows.count) {
    term.row_factors = beam->row_factors;
    term.exponent = ilogb(beam->row_peak);
    term.row_exponent = -term.exponent;
  }
  if (work->factors || of_dish.dish)
    WG_TRY(set_channel_factors(work, of_dish, &term));
  GROW(work->arena, terms->list, terms->count);
  terms->list[terms->count++] = term;
  return wg_run_poll(work->run, work->run->done);
}

/* A faint term's error is faint too, so a cheaper gridder will do. The steps are wide, since each
 * takes a gridder of its own, and none is taken where memory is bounded. */
static double leeway_for(const wgrid_options *options, double amplitude) {
  const double first_step = 16, step = options->precision == WGRID_SINGLE ? 16 : 256,
               fraction = 0.25, largest_epsilon = 0.1;
  const double most = wg_fmin(fraction / amplitude, largest_epsilon / options->epsilon);
  if (options->max_memory > 0 || most < first_step)
    return 1;
  return first_step * pow(step, floor(log(most / first_step) / log(step)));
}

static wgrid_status add_dish_terms(lister *work, wg_domain wanted, int64_t layer,
                                   const wg_beam_term *beam) {
  const wg_dish *dish;
  WG_TRY(find_dish(work, &wanted, &dish));
  for (int64_t d = 0; d < dish->count; d++) {
    const int64_t c = dish->factors ? 0 : dish->only_channel[d];
    if (dish->factors)
      wanted.leeway = leeway_for(work->options, dish->amplitudes[d]);
    else if (work->factors && work->factors[2 * c] == 0 && work->factors[2 * c + 1] == 0)
      continue;
    else
      wanted.channels = (wg_subset){c, 1, NULL};
    WG_TRY(add_term(work, &wanted, layer, beam, (dish_term){dish, d}));
  }
  return WGRID_OK;
}

/* Fills in the factors of a column of the spectrum times a beam's, and finds where they are not 0.
 */
static wgrid_status multiply_factors(lister *work, int64_t layer, int64_t b, wg_subset *channels) {
  const wg_factors *given = &work->terms->factors;
  const wg_samples *samples = work->samples;
  int64_t count = 0;
  for (int64_t c = 0; c < samples->channels; c++) {
    const int64_t column = samples->column[c];
    const double scale =
        wg_is_present(&given->spectrum) ? wg_get(&given->spectrum, column, layer) : 1;
    double *factor = work->factors + 2 * c, beam[2] = {1, 0};
    if (wg_is_present(&given->beam_channels))
      wg_get_complex(&given->beam_channels, column, b, beam);
    factor[0] = scale * beam[0];
    factor[1] = scale * beam[1];
    if (isinf(factor[0]) || isinf(factor[1]))
      return wg_fail(WGRID_ERROR_VALUE,
                     "spectrum times beam_channels overflows at channel %" PRId64
                     "; their products must be finite",
                     column + 1);
    if (factor[0] != 0 || factor[1] != 0)
      work->members[count++] = c;
    if (c % (1 << 20) == 0)
      WG_TRY(wg_run_poll(work->run, work->run->done));
  }
  const int is_run = count == 0 || work->members[count - 1] - work->members[0] == count - 1;
  if (!wg_is_nearly_all((double)count, (double)samples->channels))
    *channels = (wg_subset){count ? work->members[0] : 0, count, is_run ? NULL : work->members};
  return WGRID_OK;
}

static wgrid_status list_products(lister *work) {
  const wg_factors *given = &work->terms->factors;
  wg_beam_term *beams;
  WG_TRY(wg_survey_factors(given, work->arena, work->run, work->samples, work->sky, &beams));
  if (wg_is_present(&given->spectrum) || wg_is_present(&given->beam_channels)) {
    WG_NEW(&work->scratch, work->factors, 2 * work->samples->channels);
    WG_NEW(&work->scratch, work->members, work->samples->channels);
  }
  for (int64_t layer = 0; layer < given->layers; layer++)
    for (int64_t b = 0; b < wg_max(given->beam_count, 1); b++) {
      wg_domain wanted = {beams[b].rows, {.count = work->samples->channels}, beams[b].box, 1};
      if (work->factors)
        WG_TRY(multiply_factors(work, layer, b, &wanted.channels));
      if (!wanted.rows.count || !wanted.channels.count || !wanted.box.npix[0])
        continue;
      WG_TRY(work->options->dish > 0 ? add_dish_terms(work, wanted, layer, &beams[b])
                                     : add_term(work, &wanted, layer, &beams[b], (dish_term){0}));
    }
  wg_release(work->arena, beams);
  return WGRID_OK;
}

wgrid_status wg_list_terms(wg_terms *terms, wg_arena *arena, wg_run *run,
                           const wgrid_options *options, const wg_samples *samples,
                           const wg_sky *sky) {
  lister work = {.terms = terms,
                 .arena = arena,
                 .run = run,
                 .options = options,
                 .samples = samples,
                 .sky = sky};
  const wgrid_status status = list_products(&work);
  wg_arena_free(&work.scratch);
  return status;
}
