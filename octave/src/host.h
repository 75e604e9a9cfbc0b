/* What the MEX API lacks: arrays that are neither copied nor cleared, and calls that never throw.
 * This is the only part of the glue that uses Octave's own C++ API. Include mex.h first. */
#ifndef WGRID_MEX_HOST_H
#define WGRID_MEX_HOST_H

#include "wgrid.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The MEX call does not own the arrays that these three return: put each in a cell or a struct. */

/* Another reference to the elements of `value`, which later assignments in Octave leave alone.
 * A range or a sparse, diagonal or permutation matrix is expanded. */
mxArray *host_share(const mxArray *value);

/* The same for a field of a 1 x 1 struct; NULL if it has no such field. */
mxArray *host_share_field(const mxArray *structure, const char *name);

/* A floating or logical matrix whose pages are not yet touched. Sets `array->data`. Never throws:
 * NULL if there is no room. */
mxArray *host_new_matrix(wgrid_array *array);

int host_is_interactive(void);

/* For callbacks. What Octave throws in them (Ctrl-C, a warning that was made an error) is kept
 * until host_resume, and from then on host_should_stop is true. */
void host_warn(const char *message);
void host_print_line(const char *message);
int host_should_stop(void);

/* Throws what was kept, if anything. */
void host_resume(void);

#ifdef __cplusplus
}
#endif

#endif
