# Applying an expression. `x` holds `slices` inputs one after another, with any dim. Each result
# is a matrix with a column for each.

evaluate <- function(node, x, slices) {
  switch(node$kind,
    plan = evaluate_plan(node, x, slices),
    diagonal = as_columns(node$values * x, node$output, slices),
    matrix = evaluate_matrix(node, as_columns(x, node$input, slices)),
    linear = evaluate_linear(node, as_columns(x, node$input, slices)),
    real = as_columns(Re(x), node$output, slices),
    conjugate = as_columns(Conj(x), node$output, slices),
    product = evaluate_product(node, x, slices),
    slices = evaluate_slices(node$parts, as_columns(x, node$input, slices)),
    sum = add_up(node$parts, function(k) x, slices),
    rows = do.call(rbind, lapply(node$parts, evaluate, x, slices)),
    columns = evaluate_columns(node, as_columns(x, node$input, slices))
  )
}

as_columns <- function(x, shape, slices) {
  dims <- c(prod(shape), slices)
  if (!identical(as.double(dim(x)), dims)) {
    dim(x) <- as_dim(dims)
  }
  x
}

# rbind() makes a real block complex. This undoes that, as Octave does by itself.
narrowed <- function(x) {
  is_real <- function(x) isTRUE(all(Im(x) == 0))
  if (is.complex(x) && is_real(x[seq_len(min(length(x), 64))]) && is_real(x)) Re(x) else x
}

evaluate_plan <- function(node, x, slices) {
  if (takes_real(node)) {
    x <- narrowed(x)
  }
  backend_apply(node$backend, node$form, x, c(prod(node$output), slices), slices)
}

# The adjoint multiplies from the left, so that the matrix is never copied.
evaluate_matrix <- function(node, x) {
  if (is.complex(x) && isS4(node$values)) { # the Matrix package has no complex numbers
    return(evaluate_matrix(node, Re(x)) + 1i * evaluate_matrix(node, Im(x)))
  }
  if (node$is_adjoint) {
    unname(Conj(t(as.matrix(Conj(t(x)) %*% node$values))))
  } else {
    unname(as.matrix(node$values %*% x))
  }
}

evaluate_linear <- function(node, x) {
  name <- if (node$is_adjoint) "adjoint" else "forward"
  count <- prod(node$output)
  columns <- lapply(seq_len(ncol(x)), function(k) {
    slice <- x[, k]
    dim(slice) <- as_dim(node$input)
    result <- as_array(node$functions[[name]](slice))
    check_numeric(result, paste("the result of", name))
    if (length(result) != count) {
      fail("shape", "the result of ", name, " is ", format_counts(shape_of(result)),
           "; by the size given to wgrid_linear it must have ", format_counts(count), " elements")
    }
    result
  })
  as_columns(c(double(), unlist(columns, use.names = FALSE)), count, ncol(x))
}

# The gain goes on the shorter side.
evaluate_product <- function(node, x, slices) {
  scaled <- function(x) if (node$gain == 1) x else node$gain * x
  is_tall <- prod(node$output) > prod(node$input)
  if (is_tall) {
    x <- scaled(x)
  }
  for (part in rev(node$parts)) {
    x <- evaluate(part, x, slices)
  }
  if (is_tall) x else scaled(x)
}

evaluate_slices <- function(parts, x) {
  if (ncol(x) != length(parts)) {
    fail("shape", "A has other flags or weights in each of ", length(parts), " slices, and was ",
         "given ", ncol(x), "; give it a stack of ", length(parts),
         ", or select one Stokes parameter")
  }
  do.call(cbind, lapply(seq_along(parts), function(k) evaluate(parts[[k]], x[, k], 1)))
}

add_up <- function(parts, input_of, slices) {
  total <- evaluate(parts[[1]], input_of(1), slices)
  for (k in seq_along(parts)[-1]) {
    total <- total + evaluate(parts[[k]], input_of(k), slices)
  }
  total
}

evaluate_columns <- function(node, x) {
  counts <- vapply(node$parts, function(part) prod(part$input), 0)
  before <- cumsum(counts) - counts
  block <- function(k) narrowed(x[before[k] + seq_len(counts[k]), , drop = FALSE])
  add_up(node$parts, block, ncol(x))
}
