/* The first touch of large arrays. Threads that meet an untouched page together each clear a page
 * for it, and all but one are thrown away: a pass in step over fresh memory is as good as serial.
 */
#ifndef WG_PAGES_H
#define WG_PAGES_H

#include "support/memory.h"
#include "support/run.h"

/* Has each huge page of the range touched by one thread. No byte changes. Fails only if
 * cancelled. */
wgrid_status wg_touch_pages(wg_run *run, void *data, int64_t bytes);

/* The same for a result, unless it has gaps: those may not be the caller's. `page_bytes` is
 * WG_PAGE, or WG_HUGE_PAGE, which costs next to nothing on an array that is already in use. */
wgrid_status wg_touch_result(wg_run *run, const wgrid_array *result, int64_t page_bytes);

#endif
