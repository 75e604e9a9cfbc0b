/* A call's input and result, checked, as stacks of matrices. */
#ifndef WG_OPERANDS_H
#define WG_OPERANDS_H

#include "support/array.h"

typedef enum wg_operation { WG_FORWARD, WG_ADJOINT, WG_NORMAL } wg_operation;

typedef struct wg_sizes {
  int64_t rows, channels, npix[2];
  int64_t layers;
  int is_complex; /* the image */
} wg_sizes;

/* Images or visibilities. */
typedef struct wg_operand {
  const char *name, *axes;
  wg_kind kind;
  int64_t shape[3]; /* of a slice; visibilities have one layer */
  int64_t slices;
  wg_stack stack;
  const wgrid_array *views; /* if not NULL, in place of the stack */
} wg_operand;

/* What the caller gave. */
typedef struct wg_arguments {
  wg_operation operation;
  const char *image_name;
  const wgrid_array *input, *result;
  int are_lists;  /* of views, for ... */
  int64_t slices; /* ... so many slices; else each is one array */
} wg_arguments;

wgrid_status wg_take_operands(const wg_sizes *sizes, const wg_arguments *arguments,
                              wg_operand *input, wg_operand *result);

wgrid_array wg_operand_at(const wg_operand *operand, int64_t slice, int64_t layer);

#endif
