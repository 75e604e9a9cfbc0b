#include "support/pages.h"

#include "support/array.h"
#include "support/numeric.h"

typedef struct range {
  char *data;
  int64_t bytes, page_bytes;
} range;

static int64_t offset_in_huge_page(const range *pages) {
  return (int64_t)((uintptr_t)pages->data % WG_HUGE_PAGE);
}

/* Swaps 0 for 0, which changes nothing. A read and then a write would take two faults, and clang
 * turns an atomic OR with 0 into a read. */
static void touch_huge_page(void *context, int64_t index, int thread) {
  (void)thread;
  const range *pages = context;
  const int64_t start = index * WG_HUGE_PAGE - offset_in_huge_page(pages);
  const int64_t end = wg_min(start + WG_HUGE_PAGE, pages->bytes);
  for (int64_t at = wg_max(start, 0); at < end; at += pages->page_bytes)
    (void)atomic_compare_exchange_strong((volatile atomic_char *)(pages->data + at), &(char){0}, 0);
}

static wgrid_status touch_range(wg_run *run, range pages) {
  const int is_contested = run->nthreads > 1 && pages.bytes > WG_HUGE_PAGE;
  const int64_t count = wg_ceil_div(offset_in_huge_page(&pages) + pages.bytes, WG_HUGE_PAGE);
  return wg_parallel(run, is_contested ? count : 0, touch_huge_page, &pages);
}

wgrid_status wg_touch_pages(wg_run *run, void *data, int64_t bytes) {
  return touch_range(run, (range){data, bytes, WG_HUGE_PAGE});
}

static int has_no_gaps(const wgrid_array *array) {
  const int fast = wg_fast_axis(array);
  return array->stride[fast] == 1 &&
         (array->shape[!fast] == 1 || array->stride[!fast] == array->shape[fast]);
}

wgrid_status wg_touch_result(wg_run *run, const wgrid_array *result, int64_t page_bytes) {
  const int64_t bytes = wg_length(result) * (int64_t)wg_type_size(result->type);
  return touch_range(run, (range){result->data, has_no_gaps(result) ? bytes : 0, page_bytes});
}
