#include "io/tally.h"

#include <stdio.h>

#include "records/stokes.h"

/* Interference often flags one hand here and there. That is worth a warning only from here on. */
static const double notable_loss = 0.1;

void wg_add_counts(wg_counts *sum, const wg_counts *part) {
  sum->usable += part->usable;
  sum->usable_ignoring_flags += part->usable_ignoring_flags;
  for (int k = 0; k < 2 && part->lone[0] + part->lone[1] > 0; k++) {
    sum->lone[k] += part->lone[k];
    sum->codes[k] = part->codes[k];
  }
}

void wg_add_tally(wg_tally *sum, const wg_tally *part) {
  for (int slice = 0; slice < WGRID_MOST_STOKES; slice++)
    wg_add_counts(&sum->slices[slice], &part->slices[slice]);
  for (int antenna = 0; antenna < WG_TALLIED_ANTENNAS; antenna++)
    sum->hands[antenna] |= part->hands[antenna];
}

typedef struct advice {
  char text[96];
} advice;

static advice how_to_read_lone(const wg_counts *counts) {
  const char *first = wg_stokes_name(counts->codes[0]), *second = wg_stokes_name(counts->codes[1]);
  advice said;
  if (counts->lone[0] > 0 && counts->lone[1] > 0)
    (void)snprintf(said.text, sizeof said.text,
                   "set stokes to \"%s\", \"%s\" or \"%s,%s\" to read "
                   "each alone",
                   first, second, first, second);
  else
    (void)snprintf(said.text, sizeof said.text, "set stokes to \"%s\" to read that alone",
                   counts->lone[0] > 0 ? first : second);
  return said;
}

static void warn_of_nothing_usable(const wg_voice *voice, const wg_counts *counts,
                                   const char *where) {
  if (counts->lone[0] + counts->lone[1] > 0)
    wg_warn(voice, "has every sample flagged%s, as %s and %s are never usable together; %s", where,
            wg_stokes_name(counts->codes[0]), wg_stokes_name(counts->codes[1]),
            how_to_read_lone(counts).text);
  else if (counts->usable_ignoring_flags > 0)
    wg_warn(voice,
            "has every sample flagged%s; if its flags or negative weights are not meant so, set "
            "ignore_flags",
            where);
  else
    wg_warn(voice,
            "has every sample flagged%s: the weights are zero or the data are not finite, so "
            "nothing is usable",
            where);
}

static void warn_of_lone_hands(const wg_voice *voice, const wg_tally *tally,
                               const wg_counts *counts, const char *where) {
  wg_list lost = {0};
  for (int antenna = 0; antenna < WG_TALLIED_ANTENNAS; antenna++)
    if (tally->hands[antenna] && !(tally->hands[antenna] & WG_BOTH_HANDS))
      wg_list_add(&lost, "%d", antenna);
  const double lone = (double)(counts->lone[0] + counts->lone[1]);
  const double loss = lone / (lone + (double)counts->usable);
  if (lost.text[0] || loss >= notable_loss)
    wg_warn(
        voice,
        "has only one of %s and %s in %.2g%% of its samples%s, so Stokes I lacks them%s%.100s; %s",
        wg_stokes_name(counts->codes[0]), wg_stokes_name(counts->codes[1]),
        loss < 0.99 ? 100 * loss : 99, where, lost.text[0] ? " and all of antenna " : "", lost.text,
        how_to_read_lone(counts).text);
}

void wg_warn_of_flags(const wg_voice *voice, const wg_tally *tally, const wgrid_stokes_list *stokes,
                      int is_share) {
  int64_t signs_of_life = 0;
  for (int slice = 0; slice < stokes->count; slice++) {
    const wg_counts *counts = &tally->slices[slice];
    signs_of_life += counts->usable + counts->lone[0] + counts->lone[1];
  }
  for (int slice = 0; slice < (signs_of_life ? stokes->count : 1); slice++) {
    const wg_counts *counts = &tally->slices[slice];
    const int is_named = signs_of_life && stokes->count > 1 && counts->usable == 0;
    char where[32];
    (void)snprintf(where, sizeof where, "%s%s%s", is_named ? " in " : "",
                   is_named ? wg_stokes_name(stokes->codes[slice]) : "",
                   is_share ? " in this share" : "");
    if (counts->usable == 0)
      warn_of_nothing_usable(voice, counts, where);
    else if (stokes->codes[slice] == WGRID_I && counts->lone[0] + counts->lone[1] > 0)
      warn_of_lone_hands(voice, tally, counts, where);
  }
}
