/* The direct sum, from the definition alone: it shares no code with the library. */
#ifndef REFERENCE_H
#define REFERENCE_H

#include "problem.h"

typedef enum direction { FORWARD, ADJOINT, NORMAL, DIRECTIONS } direction;

typedef struct reference {
  matrix result[2];     /* by direction: of the problem's image, and of its visibilities */
  double incoherent[2]; /* the norms that the results would have if all phases were random */
  double largest_phase; /* radians */
} reference;

reference reference_of(const problem *p);

/* The relative rms error. The promise excepts an exact result that cancels to almost nothing,
 * taken here as a tenth of its incoherent norm: below that, the error is relative to the tenth. */
double reference_error(const reference *exact, direction way, matrix result);

/* Epsilon, and the promise's other exception: 1e-16 per radian of the largest phase. */
double reference_tolerance(const reference *exact, const problem *p);

#endif
