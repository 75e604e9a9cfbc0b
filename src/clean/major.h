/* The major cycle of one slice: the dirty image of a model's visibilities. */
#ifndef WG_CLEAN_MAJOR_H
#define WG_CLEAN_MAJOR_H

#include "imaging/imager.h"

/* The operator applies its weights in both directions, so these plans have the square roots of the
 * imaging weights. Free it after an error too. */
typedef struct wg_predictor {
  wg_imager imager;
  wgrid_plan *beamed; /* the forward operator, where there is a dish or beams */
  double plan_bytes;  /* of both, once they have been made */
} wg_predictor;

/* The memory that it takes, less its plans. */
double wg_predictor_bytes(const wg_imaging_job *job, int64_t slice);

/* The sum, over the samples, of the imaging weights times the beams. Call it before the next. */
wgrid_status wg_sum_beams(wg_predictor *predictor, const wgrid_array *sum);

/* Turns the imager's weights, and its plan if it has one, into a predictor's. */
wgrid_status wg_predictor_begin(wg_predictor *predictor);

/* Sets `image` to the dirty image of the model's visibilities, times the sum of the weights, as
 * `fraction` of the call. Makes the plans if they are not there. */
wgrid_status wg_image_model(wg_predictor *predictor, const wgrid_array *model, double fraction,
                            const wgrid_array *image);

void wg_predictor_drop_plans(wg_predictor *predictor);
void wg_predictor_free(wg_predictor *predictor);

#endif
