/* Mapping a result's fresh memory before it is filled. */
#ifndef WG_PAGES_H
#define WG_PAGES_H

#include "support/run.h"

/* Overwrites some elements of a large array without gaps. Threads that fill the same columns would
 * otherwise each clear every page that they meet in. Fails only if cancelled. */
wgrid_status wg_touch_pages(wg_run *run, const wgrid_array *array);

#endif
