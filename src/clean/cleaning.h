/* CLEAN's own options: their defaults and checks. */
#ifndef WG_CLEAN_CLEANING_H
#define WG_CLEAN_CLEANING_H

#include "imaging/job.h"

/* A full, checked copy of `given`, which may be NULL. Numeric scales become a column. */
wgrid_status wg_cleaning_resolve(const wgrid_cleaning *given, wgrid_cleaning *cleaning);

/* Views the region as nx x ny, and the model as that or as all of the job's slices. */
wgrid_status wg_cleaning_view(const wg_imaging_job *job, wgrid_cleaning *cleaning);

#endif
