/* How the points fill the grid, from a sample of rows and whatever the grid's size. */
#ifndef WG_SURVEY_H
#define WG_SURVEY_H

#include "layout/points.h"

/* Of the u axis or the uv plane, as fractions of its period. */
typedef struct wg_cover {
  double fraction; /* that holds points */
  double w_volume; /* the same, each part times its range of w in wavelengths */
} wg_cover;

typedef struct wg_survey {
  double points, spans;
  double uv_path, w_path; /* along all spans: periods and wavelengths */
  double lowest_w;        /* |w|, wavelengths */
  wg_cover line, area;
} wg_survey;

wgrid_status wg_take_survey(wg_survey *survey, wg_run *run, const wg_points *points);

#endif
