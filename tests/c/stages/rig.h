/* A plan's stages, run one at a time on matrices of doubles.
 *
 * Between the stages lie the values of all batches, and the occupied tiles of all their planes,
 * each as one complex column. Every working buffer is filled with NaN before a stage runs. */
#ifndef RIG_H
#define RIG_H

#include "plan/plan.h"
#include "subject.h"

/* FORWARD takes a stage from the image's side to the visibilities' side. SPREAD includes the
 * subgrids, and PLANES the correction. */
typedef enum stage { CHANNELS, SPREAD, PLANES, STAGES } stage;

extern const char *const stage_names[STAGES];

/* Shares a plan's points, index and schedule, and has loops and working memory of its own. */
typedef struct rig {
  const subject *planned;
  const wg_gridder *gridder;
  const wg_tuned *loops;
  wg_arena arena;
  wg_spreader spreader;
  wg_subgrids *subgrids; /* with their taps; NULL if the plan has none */
  wg_planes planes;
  stored values, pool, is_written, spills, halfway, image, scratch;
} rig;

/* The subject's plan must grid. Close the rig after a failure too. */
wgrid_status rig_open(rig *r, const subject *planned, wg_isa isa, int uses_fftw);
void rig_close(rig *r);

/* The shape of what lies on one side of a stage. */
matrix rig_new_side(const rig *r, stage which, int is_image_side);

/* Uniform in +-0.5 and exact in single precision, in the shape that the stage takes. */
matrix rig_draw_input(const rig *r, stage which, direction way, generator *random);

/* Only the channel stage has a NORMAL direction. Values that belong to no point are NaN in the
 * forward result of the spreading stage, which does not write them. */
matrix rig_apply(const rig *r, stage which, direction way, matrix input);

#endif
