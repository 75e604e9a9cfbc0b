#include "terms/domain.h"

static double size_of(const wg_domain *domain) {
  return (double)domain->rows.count * (double)domain->channels.count * wg_box_area(domain->box);
}

static int box_contains(wg_box a, wg_box b) {
  for (int axis = 0; axis < 2; axis++)
    if (b.corner[axis] < a.corner[axis] ||
        b.corner[axis] + b.npix[axis] > a.corner[axis] + a.npix[axis])
      return 0;
  return 1;
}

int wg_domain_serves(const wg_domain *domain, const wg_domain *wanted) {
  return domain->leeway == wanted->leeway && box_contains(domain->box, wanted->box) &&
         wg_is_nearly_all(size_of(wanted), size_of(domain)) &&
         wg_subset_contains(&domain->channels, &wanted->channels) &&
         wg_subset_contains(&domain->rows, &wanted->rows);
}

int wg_domains_share_samples(const wg_domain *a, const wg_domain *b) {
  return wg_subsets_meet(&a->channels, &b->channels) && wg_subsets_meet(&a->rows, &b->rows);
}

void wg_sky_of_box(wg_sky *part, const wg_sky *whole, wg_box box) {
  if (box.npix[0] == whole->npix[0] && box.npix[1] == whole->npix[1]) {
    *part = *whole;
    return;
  }
  const wgrid_field field = {{box.npix[0], box.npix[1]}, {whole->pixsize[0], whole->pixsize[1]}};
  wgrid_options options = {.do_wgridding = whole->is_curved, .divide_by_n = whole->divide_by_n};
  for (int axis = 0; axis < 2; axis++)
    options.center[axis] =
        whole->center[axis] + wg_sky_offset(whole, axis, box.corner[axis] + box.npix[axis] / 2);
  wg_sky_init(part, &field, &options);
}
