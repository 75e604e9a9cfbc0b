/* How to sample a row along frequency, given its largest delay.
 *
 * Along a row the visibility is a sum of exp(2 pi i f t) with |t| <= delay, so a few nodes fix
 * it: equally spaced ones with a sliding kernel, or for short rows Chebyshev nodes. */
#ifndef WG_LADDER_H
#define WG_LADDER_H

#include "kernel/kernel.h"
#include "layout/machine.h"
#include "layout/points.h"

enum { WG_MOST_CLASSES = 160 };

typedef struct wg_compression {
  wg_machine machine;
  double error;                /* allowed, relative */
  int64_t subband_octets;      /* channels share nodes only within a subband */
  double point_cost, tap_cost; /* of a point, and of one tap for one sample */
  int is_forced, is_forbidden;
} wg_compression;

typedef struct wg_rung {
  double delay;               /* seconds */
  const wg_kernel_spec *spec; /* NULL: Chebyshev nodes */
} wg_rung;

/* Class k > 0 serves delays up to rungs[k].delay, which falls by half every `steps` classes. */
typedef struct wg_ladder {
  int classes, steps;
  wg_rung rungs[WG_MOST_CLASSES];
} wg_ladder;

wgrid_status wg_build_ladder(wg_ladder *ladder, wg_run *run, const wg_samples *samples,
                             const wg_compression *compression, double longest_delay);

int wg_class_for(const wg_ladder *ladder, double delay);

/* The lowest and highest live frequency of the subband from `first_octet`; 0 if it has none. */
int wg_subband(const wg_samples *samples, const wg_compression *compression, int64_t first_octet,
               double edges[2]);

/* How many Chebyshev nodes a band needs; more than WG_MAX_TAPS if they will not do. */
int wg_count_chebyshev_nodes(double bandwidth, double delay, double error);

/* Makes the nodes and taps of the classes that are used. */
wgrid_status wg_build_classes(wg_points *points, wg_arena *arena, wg_run *run,
                              const wg_compression *compression, const wg_ladder *ladder,
                              const uint8_t *is_used);

#endif
