/* Every rank makes the same whole problem from a seed, and gives the library only its own rows. */
#ifndef HOLDING_H
#define HOLDING_H

#include "mpi/plan.h"
#include "refusal.h"
#include "support/numeric.h"

enum { SPLITS = 4, TINY_CHUNK = 100 /* bytes: less than most rows */ };

static int rank, ranks;

typedef enum dealing {
  IN_TURN,
  EQUAL_RUNS,
  NONE_FOR_THE_FIRST,
  ALL_FOR_THE_LAST,
  DEALINGS
} dealing;

typedef struct holding {
  const problem *whole;
  dealing deal;
  problem own;
  subject arrays; /* has no plan */
  wgrid_mpi_plan *plan;
} holding;

static inline int holds_row(const holding *held, int64_t row) {
  const int64_t holders[DEALINGS] = {row % ranks, row * ranks / held->whole->rows,
                                     ranks - 1 - row * row % wg_max(ranks - 1, 1), ranks - 1};
  return holders[held->deal] == rank;
}

static inline matrix own_rows(const holding *held, matrix whole) {
  const int64_t width = whole.columns * whole.parts;
  matrix own = matrix_copy(whole);
  own.rows = 0;
  for (int64_t row = 0; row < whole.rows; row++)
    if (holds_row(held, row))
      memcpy(own.at + own.rows++ * width, whole.at + row * width, (size_t)width * sizeof *own.at);
  return own;
}

/* After changing `own`. */
static inline void store_arrays(holding *held) {
  held->arrays = subject_of(&held->own);
}

static inline void hold(holding *held, const problem *whole, dealing deal) {
  *held = (holding){.whole = whole, .deal = deal, .own = *whole};
  problem *own = &held->own;
  own->uvw = own_rows(held, whole->uvw);
  own->vis = own_rows(held, whole->vis);
  own->wgt = own_rows(held, whole->wgt);
  own->mask = own_rows(held, whole->mask);
  own->rows = own->uvw.rows;
  store_arrays(held);
}

static inline wgrid_status plan_with(holding *held, wgrid_split split, int64_t chunk_bytes) {
  const wgrid_splitting splitting = {sizeof splitting, split};
  const subject *s = &held->arrays;
  wgrid_mpi_plan_destroy(held->plan);
  return chunk_bytes
             ? wg_mpi_plan_create(&held->plan, MPI_COMM_WORLD, &s->uvw.elements, &s->freq.view,
                                  &s->field, &splitting, &s->options, chunk_bytes)
             : wgrid_mpi_plan_create(&held->plan, MPI_COMM_WORLD, &s->uvw.elements, &s->freq.view,
                                     &s->field, &splitting, &s->options);
}

static inline wgrid_status apply(const holding *held, direction way) {
  static wgrid_status (*const calls[DIRECTIONS])(wgrid_mpi_plan *, const wgrid_array *,
                                                 const wgrid_array *) = {
      wgrid_mpi_forward, wgrid_mpi_adjoint, wgrid_mpi_normal};
  const subject *s = &held->arrays;
  stored_clear(&s->output[way]);
  return calls[way](held->plan, &s->input[way].view, &s->output[way].view);
}

/* Every rank's last forward result, in the whole's order. */
static inline matrix gathered_vis(const holding *held) {
  const matrix own = subject_result(&held->arrays, FORWARD);
  const matrix whole = matrix_new(held->whole->rows, own.columns, 2);
  const int64_t width = 2 * own.columns;
  for (int64_t row = 0, next = 0; row < whole.rows; row++)
    if (holds_row(held, row))
      memcpy(whole.at + row * width, own.at + next++ * width, (size_t)width * sizeof *own.at);
  MPI_Allreduce(MPI_IN_PLACE, whole.at, (int)matrix_length(whole), MPI_DOUBLE, MPI_SUM,
                MPI_COMM_WORLD);
  return whole;
}

static inline int is_same_everywhere(const void *data, size_t bytes) {
  void *first = memcpy(scratch(1, bytes), data, bytes);
  MPI_Bcast(first, (int)bytes, MPI_BYTE, 0, MPI_COMM_WORLD);
  return memcmp(first, data, bytes) == 0;
}

static inline double number_of(const holding *held, const char *name) {
  wgrid_array value;
  return CHECK_OK(wgrid_mpi_info(held->plan, name, &value)) ? *(const double *)value.data : NAN;
}

static inline double total_of(double value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return value;
}

#endif
