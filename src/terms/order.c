/* The order in which terms are added up. */
#include "terms/terms.h"

typedef struct domain_links {
  int64_t leader; /* an earlier domain of its cluster, or itself */
  int64_t cluster;
  int starts_samples;
} domain_links;

static int64_t leader_of(domain_links *links, int64_t index) {
  while (links[index].leader != index)
    index = links[index].leader = links[links[index].leader].leader;
  return index;
}

/* Joins the domains that share samples, and numbers the clusters by their first domains. */
static wgrid_status link_domains(wg_terms *terms, wg_run *run, domain_links *links) {
  for (int64_t k = 0; k < terms->domain_count; k++) {
    links[k] = (domain_links){.leader = k, .starts_samples = 1};
    for (int64_t earlier = 0; earlier < k; earlier++) {
      const int64_t a = leader_of(links, earlier), b = leader_of(links, k);
      if (a == b || !wg_domains_share_samples(&terms->domains[earlier], &terms->domains[k]))
        continue;
      links[wg_max(a, b)].leader = wg_min(a, b);
      links[k].starts_samples = 0;
    }
    WG_TRY(wg_run_poll(run, run->done));
  }
  for (int64_t k = 0; k < terms->domain_count; k++)
    links[k].cluster =
        leader_of(links, k) == k ? terms->cluster_count++ : links[leader_of(links, k)].cluster;
  return WGRID_OK;
}

static void widen(wg_cluster *cluster, int axis, int64_t first, int64_t end) {
  if (cluster->shape[axis]) {
    end = wg_max(end, cluster->corner[axis] + cluster->shape[axis]);
    first = wg_min(first, cluster->corner[axis]);
  }
  cluster->corner[axis] = first;
  cluster->shape[axis] = end - first;
}

static void bound_clusters(wg_terms *terms, const domain_links *links, const wg_samples *samples) {
  for (int64_t k = 0; k < terms->domain_count; k++) {
    const wg_domain *domain = &terms->domains[k];
    wg_cluster *cluster = &terms->clusters[links[k].cluster];
    cluster->has_one_domain = cluster->shape[0] == 0;
    widen(cluster, 0, domain->rows.first, wg_subset_end(&domain->rows));
    if (domain->channels.count == samples->channels)
      widen(cluster, 1, 0, samples->channels);
    for (int64_t c = 0; cluster->shape[1] < samples->channels && c < domain->channels.count; c++) {
      const int64_t column = samples->column[wg_subset_at(&domain->channels, c)];
      widen(cluster, 1, column, column + 1);
    }
  }
}

/* A counting sort, which keeps the order within each cluster. */
static wgrid_status sort_by_cluster(wg_terms *terms, wg_arena *arena, const domain_links *links) {
  wg_term *sorted;
  WG_NEW(arena, sorted, terms->count);
  for (int64_t k = 0; k < terms->count; k++)
    terms->clusters[links[terms->list[k].domain].cluster].end_term++;
  int64_t start = 0;
  for (wg_cluster *cluster = terms->clusters; cluster < terms->clusters + terms->cluster_count;
       cluster++) {
    cluster->first_term = start;
    start += cluster->end_term;
    cluster->end_term = cluster->first_term;
  }
  for (int64_t k = 0; k < terms->count; k++)
    sorted[terms->clusters[links[terms->list[k].domain].cluster].end_term++] = terms->list[k];
  wg_release(arena, terms->list);
  terms->list = sorted;
  return WGRID_OK;
}

static wgrid_status mark_starts(wg_terms *terms, wg_arena *arena, domain_links *links,
                                const wg_samples *samples, const wg_sky *sky) {
  uint8_t *is_layer_met;
  int64_t started = 0;
  WG_NEW(arena, terms->is_layer_started, terms->factors.layers);
  WG_NEW(arena, is_layer_met, terms->factors.layers);
  for (int64_t k = 0; k < terms->count; k++) {
    wg_term *term = &terms->list[k];
    const wg_domain *domain = &terms->domains[term->domain];
    term->starts_samples = links[term->domain].starts_samples;
    links[term->domain].starts_samples = 0;
    started += term->starts_samples ? domain->rows.count * domain->channels.count : 0;
    term->starts_layer =
        !is_layer_met[term->layer] && wg_box_area(domain->box) == wg_box_area(wg_whole_box(sky));
    is_layer_met[term->layer] = 1;
    terms->is_layer_started[term->layer] |= (uint8_t)term->starts_layer;
  }
  terms->starts_all_samples = started == samples->rows * samples->channels;
  wg_release(arena, is_layer_met);
  return WGRID_OK;
}

wgrid_status wg_order_terms(wg_terms *terms, wg_arena *arena, wg_run *run,
                            const wg_samples *samples, const wg_sky *sky) {
  domain_links *links;
  WG_NEW(arena, links, terms->domain_count);
  WG_TRY(link_domains(terms, run, links));
  WG_NEW(arena, terms->clusters, terms->cluster_count);
  bound_clusters(terms, links, samples);
  WG_TRY(sort_by_cluster(terms, arena, links));
  WG_TRY(mark_starts(terms, arena, links, samples, sky));
  wg_release(arena, links);
  return WGRID_OK;
}
