#include <cstdint>
#include <exception>
#include <memory>
#include <utility>

#include <sys/mman.h>

#include <octave/interpreter.h>
#include <octave/mxarray.h>
#include <octave/ov-bool-mat.h>
#include <octave/ov-bool.h>
#include <octave/ov-complex.h>
#include <octave/ov-cx-mat.h>
#include <octave/ov-float.h>
#include <octave/ov-flt-complex.h>
#include <octave/ov-flt-cx-mat.h>
#include <octave/ov-flt-re-mat.h>
#include <octave/ov-re-mat.h>
#include <octave/ov-scalar.h>
#include <octave/pager.h>

#include "host.h"

namespace {

std::exception_ptr deferred;

template <typename Action> void deferring_exceptions(Action action) noexcept {
  if (deferred)
    return;
  try {
    action();
  } catch (...) {
    deferred = std::current_exception();
  }
}

mxArray *wrap(const octave_value &value) {
  const bool is_interleaved = true;
  return new mxArray(is_interleaved, value);
}

// full_value is not for all: it would copy a complex matrix with no imaginary part to a real one.
mxArray *wrap_full(const octave_value &value) {
  const bool is_compact =
      value.is_range() || value.issparse() || value.is_diag_matrix() || value.is_perm_matrix();
  return wrap(is_compact ? value.full_value() : value);
}

// Huge pages halve the cost of first touch.
void ask_for_huge_pages(void *data, std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  std::size_t page = std::size_t{2} << 20;
  if (std::align(page, page, data, bytes))
    madvise(data, bytes - bytes % page, MADV_HUGEPAGE);
#endif
}

// The allocator with which an array frees what it adopts. Which it is depends on Octave's version.
template <typename Adopter> struct allocator_of;
template <typename Element, typename Allocator> struct allocator_of<Array<Element, Allocator>> {
  using type = Allocator;
};

// Octave's own constructors clear an array on one thread, so give it storage to adopt instead.
// Building the value from its representation keeps Octave from narrowing it by its contents.
template <typename Scalar, typename Matrix, typename Element>
octave_value untouched(const dim_vector &shape) {
  const auto count = static_cast<std::size_t>(shape.safe_numel());
  if (count == 1)
    return octave_value(new Scalar());
  typename allocator_of<Array<Element>>::type allocator;
  Element *data = allocator.allocate(count);
  ask_for_huge_pages(data, count * sizeof *data);
  const Array<Element> adopted(data, shape, allocator);
  return octave_value(new Matrix(adopted));
}

octave_value untouched(wgrid_type type, const dim_vector &shape) {
  switch (type) {
  case WGRID_FLOAT32:
    return untouched<octave_float_scalar, octave_float_matrix, float>(shape);
  case WGRID_FLOAT64:
    return untouched<octave_scalar, octave_matrix, double>(shape);
  case WGRID_COMPLEX64:
    return untouched<octave_float_complex, octave_float_complex_matrix, FloatComplex>(shape);
  case WGRID_COMPLEX128:
    return untouched<octave_complex, octave_complex_matrix, Complex>(shape);
  case WGRID_BOOL:
    return untouched<octave_bool, octave_bool_matrix, bool>(shape);
  default:
    throw std::bad_alloc();
  }
}

} // namespace

mxArray *host_share(const mxArray *value) {
  return wrap_full(mxArray::as_octave_value(value));
}

mxArray *host_share_field(const mxArray *structure, const char *name) {
  const octave_value field = mxArray::as_octave_value(structure).scalar_map_value().getfield(name);
  return field.is_defined() ? wrap_full(field) : nullptr;
}

mxArray *host_new_matrix(wgrid_array *array) {
  try {
    const octave_value value = untouched(array->type, dim_vector(array->shape[0], array->shape[1]));
    array->data = const_cast<void *>(value.mex_get_data());
    return wrap(value);
  } catch (...) {
    return nullptr;
  }
}

int host_is_interactive(void) {
  return octave::interpreter::the_interpreter()->interactive();
}

void host_warn(const char *message) {
  deferring_exceptions([message] { warning_with_id("wgrid:warning", "wgrid: %s", message); });
}

void host_print_line(const char *message) {
  deferring_exceptions([message] {
    octave_stdout << message << '\n';
    octave::flush_stdout();
  });
}

int host_should_stop(void) {
  deferring_exceptions(octave_quit);
  return deferred != nullptr;
}

void host_resume(void) {
  if (deferred)
    std::rethrow_exception(std::exchange(deferred, nullptr));
}
