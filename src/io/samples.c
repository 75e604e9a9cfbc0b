#include "io/samples.h"

#include <float.h>
#include <math.h>

#include "io/numbers.h"
#include "support/array.h"
#include "support/numeric.h"

typedef struct sample {
  double real, imaginary, weight;
} sample;

static inline int is_finite(double value) {
  return fabs(value) <= DBL_MAX;
}

static inline int has_value(sample value) {
  return is_finite(value.real) && is_finite(value.imaginary);
}

static inline sample operand(const wg_stored *stored, int k, int ignore_flags) {
  const double weight = ignore_flags ? fabs(stored->weight[k]) : stored->weight[k];
  return (sample){stored->real[k], stored->imaginary[k], is_finite(weight) ? weight : 0};
}

/* A weight is the inverse of a variance, and variances add. It is negative if either is. */
static inline sample combine(const wg_formula *formula, double boost, sample a, sample b) {
  const double real = formula->gain * (a.real + formula->sign * b.real);
  const double imaginary = formula->gain * (a.imaginary + formula->sign * b.imaginary);
  const double size = boost * fabs(a.weight) * (fabs(b.weight) / (fabs(a.weight) + fabs(b.weight)));
  const double weight = is_finite(size) ? copysign(size, wg_fmin(a.weight, b.weight)) : 0;
  return formula->is_turned ? (sample){imaginary, -real, weight}
                            : (sample){real, imaginary, weight};
}

static inline uint8_t note_lone(sample a, sample b, wg_counts *counts) {
  const int first = a.weight > 0 && has_value(a), second = b.weight > 0 && has_value(b);
  counts->lone[0] += first && !second;
  counts->lone[1] += second && !first;
  return first == second ? 0 : first ? WG_FIRST_HAND : WG_SECOND_HAND;
}

/* A sample without a value becomes 0, so that sums over the result stay finite. */
WG_SPECIALISED wg_counts form(int operands, const wg_formula formula, const wg_stored *stored,
                              int ignore_flags, int count, sample *restrict formed,
                              uint8_t *restrict hands) {
  const double boost = 1 / (formula.gain * formula.gain);
  wg_counts counts = {.codes = {formula.codes[0], formula.codes[1]}};
  for (int k = 0; k < count; k++) {
    const sample a = operand(&stored[0], k, ignore_flags);
    const sample b = operands == 2 ? operand(&stored[1], k, ignore_flags) : a;
    sample value = operands == 2 ? combine(&formula, boost, a, b)
                                 : (sample){formula.gain * a.real, formula.gain * a.imaginary,
                                            boost * a.weight};
    if (!has_value(value))
      value = (sample){0, 0, 0};
    counts.usable += value.weight > 0;
    counts.usable_ignoring_flags += fabs(value.weight) > 0;
    hands[k] |= value.weight > 0 ? WG_BOTH_HANDS : operands == 2 ? note_lone(a, b, &counts) : 0;
    formed[k] = (sample){value.real, value.imaginary, wg_fmax(value.weight, 0)};
  }
  return counts;
}

/* For the types that the library and the hosts choose. */
WG_SPECIALISED void place_usual(int is_mask_wide, const wgrid_observation *obs, int64_t column,
                                const wg_destination *to, const sample *formed) {
  double *vis = (double *)obs->vis.data + 2 * wg_offset(&obs->vis, 0, column);
  double *wgt = (double *)obs->wgt.data + wg_offset(&obs->wgt, 0, column);
  void *mask = obs->mask.data;
  const int64_t vis_step = 2 * obs->vis.stride[0], wgt_step = obs->wgt.stride[0];
  const int64_t mask_start = wg_offset(&obs->mask, 0, column), mask_step = obs->mask.stride[0];
  for (int k = 0, count = to->count; k < count; k++) {
    const int64_t row = to->row[k];
    const sample value = formed[k];
    vis[row * vis_step] = value.real;
    vis[row * vis_step + 1] = value.imaginary;
    wgt[row * wgt_step] = value.weight;
    if (is_mask_wide)
      ((int32_t *)mask)[mask_start + row * mask_step] = value.weight > 0;
    else
      ((uint8_t *)mask)[mask_start + row * mask_step] = value.weight > 0;
  }
}

static void place(const wgrid_observation *obs, int64_t column, const wg_destination *to,
                  const sample *formed) {
  const int is_double = obs->vis.type == WGRID_COMPLEX128 && obs->wgt.type == WGRID_FLOAT64;
  if (is_double && obs->mask.type == WGRID_BOOL)
    place_usual(0, obs, column, to, formed);
  else if (is_double && obs->mask.type == WGRID_INT32_NA)
    place_usual(1, obs, column, to, formed);
  else
    for (int k = 0; k < to->count; k++) {
      wg_set(&obs->vis, to->row[k], column, formed[k].real, formed[k].imaginary);
      wg_set(&obs->wgt, to->row[k], column, formed[k].weight, 0);
      wg_set(&obs->mask, to->row[k], column, formed[k].weight > 0, 0);
    }
}

void wg_store_samples(const wg_reading *reading, const wg_formula *formula,
                      const wg_stored operands[2], int slice, int64_t channel, wg_destination *to,
                      wg_tally *tally) {
  static const sample nothing[WG_SHEAF];
  const wgrid_observation *obs = &reading->obs;
  const int64_t column = slice * obs->freq.shape[0] + channel;
  if (formula->operands == 0) {
    place(obs, column, to, nothing);
    return;
  }
  sample formed[WG_SHEAF];
  uint8_t unused[WG_SHEAF] = {0};
  uint8_t *hands = obs->stokes.codes[slice] == WGRID_I ? to->hands : unused;
  const int ignore_flags = reading->options.ignore_flags;
  const wg_counts counts =
      formula->operands == 1 ? form(1, *formula, operands, ignore_flags, to->count, formed, hands)
                             : form(2, *formula, operands, ignore_flags, to->count, formed, hands);
  wg_add_counts(&tally->slices[slice], &counts);
  place(obs, column, to, formed);
}

void wg_store_column(const wgrid_array *array, int64_t column, const wg_destination *to,
                     const double *values) {
  const int64_t start = wg_offset(array, 0, column), step = array->stride[0];
  if (array->type == WGRID_FLOAT64)
    for (int k = 0; k < to->count; k++)
      ((double *)array->data)[start + to->row[k] * step] = values[k];
  else if (array->type == WGRID_INT32 || array->type == WGRID_INT32_NA)
    for (int k = 0; k < to->count; k++)
      ((int32_t *)array->data)[start + to->row[k] * step] = (int32_t)values[k];
  else
    for (int k = 0; k < to->count; k++)
      wg_set(array, to->row[k], column, values[k], 0);
}

void wg_tally_hands(const wg_destination *to, const int32_t *antennas, wg_tally *tally) {
  for (int k = 0; k < to->count; k++)
    if (antennas[k] >= 0 && antennas[k] < WG_TALLIED_ANTENNAS)
      tally->hands[antennas[k]] |= to->hands[k];
}
