/* How numbers are held and how wide the vector loops are, for code that serves them all. */
#ifndef WG_MACHINE_H
#define WG_MACHINE_H

#include <stdint.h>

typedef struct wg_machine {
  int64_t real_bytes; /* 4 or 8 */
  int64_t pairs;      /* complex numbers in a vector */
} wg_machine;

static inline int64_t wg_pair_bytes(wg_machine machine) {
  return 2 * machine.real_bytes;
}

static inline int64_t wg_vector_bytes(wg_machine machine) {
  return machine.pairs * wg_pair_bytes(machine);
}

static inline double wg_unit_roundoff(wg_machine machine) {
  return machine.real_bytes == 4 ? 0x1p-24 : 0x1p-53;
}

static inline void wg_put_real(wg_machine machine, void *reals, int64_t index, double value) {
  if (machine.real_bytes == 4)
    ((float *)reals)[index] = (float)value;
  else
    ((double *)reals)[index] = value;
}

/* Each thread's memory, which the stages use in turn. It holds anything on entry. */
typedef struct wg_scratch {
  char *memory;
  int64_t bytes_each;
} wg_scratch;

static inline void *wg_scratch_of(wg_scratch scratch, int thread) {
  return scratch.memory + thread * scratch.bytes_each;
}

#endif
