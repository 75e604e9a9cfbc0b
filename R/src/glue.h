/* Converts R's arrays, options and conditions to and from those of wgrid.h.
 *
 * A function here may raise an R error unless it is a callback, so none is called while the
 * library holds memory that R does not know of. Each file calls only those above it here. */
#ifndef GLUE_H
#define GLUE_H

#define R_NO_REMAP
#include <R.h>
#include <Rinternals.h>

#include "commands/value.h"

/* ---- errors.c ---- */

/* Evaluates function(kind, text), a function of the package. */
void glue_signal(const char *function, const char *kind, const char *text);

/* Raise a wgrid_error. */
void glue_check(wgrid_status status);
__attribute__((noreturn, format(printf, 2, 3))) void glue_fail(wgrid_status status,
                                                               const char *format, ...);

/* ---- arrays.c ---- */

/* R's ways of naming and refusing values. */
extern const wg_host glue_host;
/* Anything but a list, which comes out as WG_VALUE_OTHER. */
wg_value glue_describe(SEXP x);
/* The elements of `x` where they lie. NULL is an absent array. */
wgrid_array glue_view(const char *name, SEXP x);
/* The same with any dimensions past the first folded into the columns. */
wgrid_array glue_view_folded(const char *name, SEXP x);
/* Leaves `x` a plain vector if the rank is 1 or a side is too long for R's dim. */
void glue_set_dims(SEXP x, int rank, const int64_t *dims);
/* Uninitialised. */
SEXP glue_allocate_array(SEXPTYPE type, int rank, const int64_t *dims);
SEXP glue_allocate(SEXPTYPE type, int64_t rows, int64_t columns, int is_matrix);
const char *glue_name_at(SEXP list, R_xlen_t index);
/* The element of a list with exactly this name, or NULL. */
SEXP glue_element(SEXP list, const char *name);
const char *glue_text(const char *name, SEXP x);
wgrid_field glue_field(SEXP npix, SEXP pixsize);

/* Passes each element of a named list to `set`. */
typedef wgrid_status glue_setter(void *target, const char *name, const wgrid_array *value);
void glue_set_options(SEXP options, glue_setter *set, void *target);

/* ---- calls.c ---- */

/* One call into the library. R may jump out of a callback, on an interrupt or to a handler. The
 * jump is held here until the library has stopped its threads and returned. */
typedef struct glue_call {
  SEXP roots; /* a pairlist: the held jump, then the arrays that the library asked for */
  int is_jumping;
} glue_call;

/* Protect what it returns until glue_end. */
SEXP glue_begin(glue_call *call);
wgrid_callbacks glue_callbacks(glue_call *call);
/* Resumes a held jump, or raises the library's error. */
void glue_end(glue_call *call, wgrid_status status);
/* A wg_host's `allocate`, and the plain vector of a handle that it gave. */
void *glue_lend_array(void *context, wgrid_array *array);
SEXP glue_claim_array(void *handle);

/* ---- handles.c ---- */

/* What the external pointer of a plan points to. */
typedef struct glue_handle {
  wgrid_plan *plan;
  glue_call call; /* the context of the plan's callbacks */
  int is_busy;
  double bytes;
  SEXP finalizer; /* a weak reference, whose value keeps the borrowed arrays alive */
  struct glue_handle *previous, *next;
  const void *borrowed[]; /* where the elements of those arrays were */
} glue_handle;

/* A pointer to a handle without a plan, which holds on to a list of arrays. */
SEXP glue_handle_new(SEXP arrays);
SEXP glue_handle_arrays(const glue_handle *handle);
/* Fails unless the handle has a plan that is free to use. */
glue_handle *glue_handle_of(SEXP pointer);
/* Notes how much memory the plan now holds. */
void glue_handle_weigh(glue_handle *handle);
/* Collects garbage if plans have grown much since the last time, or if `is_short`. Returns
 * whether that freed a plan. */
int glue_collect_plans(int is_short);

/* ---- operator.c ---- */

/* Uninitialised. `dims` is the result's dim, as doubles, or the length of a plain vector. */
SEXP glue_new_result(int is_complex, SEXP dims);
/* `form` is "forward", "adjoint" or "normal". The arrays are as wg_apply_packed takes them. */
void glue_apply(SEXP pointer, SEXP form, const wgrid_array *input, const wgrid_array *output,
                int64_t slices);

/* ---- The routines that R calls ---- */

SEXP glue_plan_create(SEXP uvw, SEXP freq, SEXP npix, SEXP pixsize, SEXP options);
SEXP glue_plan_reweight(SEXP parent_pointer, SEXP wgt);
SEXP glue_plan_apply(SEXP pointer, SEXP form, SEXP x, SEXP dims, SEXP slices);
SEXP glue_plan_info(SEXP pointer);
SEXP glue_plan_is_ready(SEXP pointer);
SEXP glue_plan_release(SEXP pointer);
SEXP glue_release_plans(void);
SEXP glue_count_plans(void);
SEXP glue_run(SEXP name, SEXP arguments, SEXP options);
SEXP glue_pack(SEXP x, SEXP shape, SEXP rows, SEXP wants_single);
SEXP glue_apply_parcel(SEXP pointer, SEXP form, SEXP parcel, SEXP shape, SEXP count);
SEXP glue_new_total(SEXP is_complex, SEXP dims);
SEXP glue_is_per_channel(SEXP name, SEXP x, SEXP shape);
SEXP glue_add_parcel(SEXP total, SEXP parcel, SEXP rows);
SEXP glue_draw_progress(SEXP fraction);
SEXP glue_weak_reference(SEXP key, SEXP value);
SEXP glue_weak_value(SEXP reference);

#endif
