#include "partition/repeats.h"

static double passes_of(const wgrid_plan *plan, const wg_term *term) {
  return wg_parts_of(term, plan->options.complex_image);
}

wgrid_status wg_count_repeats(wg_repeats *repeats, wg_arena *arena, wg_run *run,
                              const wgrid_plan *outline) {
  const wg_terms *terms = &outline->skeleton->terms;
  const wg_samples *samples = &outline->samples;
  *repeats = (wg_repeats){.outline = outline};
  for (const wg_term *term = terms->list; term < terms->list + terms->count; term++) {
    const wg_domain *domain = &terms->domains[term->domain];
    const double each = passes_of(outline, term) * (double)domain->channels.count /
                        (double)wg_max(samples->channels, 1);
    if (domain->rows.count == samples->rows) {
      repeats->common += each;
      continue;
    }
    if (!repeats->extra)
      WG_NEW(arena, repeats->extra, samples->rows);
    for (int64_t k = 0; k < domain->rows.count; k++)
      repeats->extra[wg_subset_at(&domain->rows, k)] += (float)each;
    WG_TRY(wg_run_poll(run, run->done));
  }
  return WGRID_OK;
}

static double images_of(const wgrid_plan *plan, const wg_term *term) {
  const wg_box box = plan->skeleton->terms.domains[term->domain].box;
  return passes_of(plan, term) * wg_box_area(box) / wg_box_area(wg_whole_box(&plan->sky));
}

void wg_add_images_by_beam(const wg_repeats *repeats, double *images) {
  const wg_terms *terms = &repeats->outline->skeleton->terms;
  const int64_t slots = wg_beam_slots(repeats);
  int64_t beam = 0; /* the terms go through the beams in order, once for each layer */
  for (const wg_term *term = terms->list; term < terms->list + terms->count; term++) {
    for (int64_t tried = 1;
         tried < slots && wg_layer_of(&terms->factors.beams, beam, 0).data != term->beam.data;
         tried++)
      beam = (beam + 1) % slots;
    images[beam] += images_of(repeats->outline, term);
  }
}

double wg_images_of_runs(const wg_repeats *repeats, double parts) {
  const wg_terms *terms = &repeats->outline->skeleton->terms;
  double images = 0;
  for (const wg_term *term = terms->list; term < terms->list + terms->count; term++) {
    const wg_subset *rows = &terms->domains[term->domain].rows;
    const double reach = (double)(wg_subset_end(rows) - wg_subset_at(rows, 0)) /
                         (double)wg_max(repeats->outline->samples.rows, 1);
    images += wg_fmax(reach * parts, wg_fmin(parts, 1)) * images_of(repeats->outline, term);
  }
  return images;
}
