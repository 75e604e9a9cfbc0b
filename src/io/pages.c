#include "io/pages.h"

#include "support/array.h"

enum { PAGE = 4096, HUGE_PAGE = 2 << 20 };

static void touch_huge_page(void *start, int64_t index, int thread) {
  (void)thread;
  for (int64_t at = 0; at < HUGE_PAGE; at += PAGE)
    ((char *)start)[index * HUGE_PAGE + at] = 0;
}

static int has_no_gaps(const wgrid_array *array) {
  return (array->stride[0] == 1 && array->stride[1] == array->shape[0]) ||
         (array->stride[1] == 1 && array->stride[0] == array->shape[1]);
}

wgrid_status wg_touch_pages(wg_run *run, const wgrid_array *array) {
  const int64_t bytes = wg_length(array) * (int64_t)wg_type_size(array->type);
  const int64_t skipped = (int64_t)(-(uintptr_t)array->data % HUGE_PAGE);
  const int64_t count = (bytes - skipped) / HUGE_PAGE;
  if (count < 2 || !has_no_gaps(array))
    return WGRID_OK;
  char *start = (char *)array->data + skipped;
  return wg_parallel(run, count, touch_huge_page, start);
}
