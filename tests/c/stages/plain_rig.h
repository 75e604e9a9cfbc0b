/* The stages' plain versions, on the matrices of a rig. */
#ifndef PLAIN_RIG_H
#define PLAIN_RIG_H

#include "rig.h"

/* Roughly how many products the plain version of SPREAD or PLANES takes. */
double plain_work(const rig *r, stage which);

/* As rig_apply, but values that belong to no point are 0. The matrix is empty if a point lies
 * on the edge between two footprints, as a zero baseline may: either of them is right. */
matrix plain_apply(const rig *r, stage which, direction way, matrix input);

#endif
