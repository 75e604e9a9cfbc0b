# The shapes of what an operator takes and gives. A shape is an array's dim, or a plain length.

shape_of <- function(x) if (is.null(dim(x))) length(x) else dim(x)

without_trailing_ones <- function(shape) shape[seq_len(max(1, which(shape != 1)))]

# How many arrays of `shape` lie along one more dimension of `dims`. NA if it is no such stack.
count_stacked <- function(dims, shape) {
  rank <- length(shape)
  dims <- without_trailing_ones(dims)
  padded <- c(dims, rep(1, rank + 1))
  is_stack <- length(dims) <= rank + 1 && all(padded[seq_len(rank)] == shape)
  if (is_stack) padded[rank + 1] else NA
}

# One slice may come as a row or a column, and a plain vector as any array of its length.
is_one_slice <- function(dims, shape) {
  dims <- without_trailing_ones(dims)
  is_line <- length(dims) == 1 || (length(dims) == 2 && (dims[1] == 1 || all(dims == 0)))
  prod(dims) == prod(shape) && (is_line || length(shape) == 1)
}

# The slices in `x`: those of a stack, or else its columns.
count_slices <- function(x, name, shape, takes_columns = TRUE) {
  dims <- shape_of(x)
  counts <- c(
    count_stacked(dims, shape), if (is_one_slice(dims, shape)) 1,
    count_stacked(dims, without_last_term(shape)),
    if (takes_columns) count_stacked(dims, prod(shape))
  )
  if (all(is.na(counts))) {
    refuse_shape(name, dims, shape)
  }
  counts[!is.na(counts)][1]
}

# A spectrum of one column needs no dimension of its own.
without_last_term <- function(shape) if (identical(shape[3], 1)) shape[1:2] else shape

refuse_shape <- function(name, dims, shape) {
  axes <- switch(name,
    vis = " (rows x channels)", beams = " (npix)",
    image = if (length(shape) > 2) " (npix x terms)" else " (npix)"
  )
  wanted <- if (length(shape) == 1) {
    paste("have", format_counts(shape), "rows")
  } else {
    paste0("be ", format_counts(shape), axes, ", or a stack of those")
  }
  is_transposed <- length(dims) > 1 && dims[1] != dims[2] &&
    all(dims[2:1] == c(shape, NA)[1:2], na.rm = TRUE)
  fail("shape", name, " is ", format_counts(c(dims, if (length(dims) == 1) 1)), "; it must ",
       wanted, if (is_transposed) ": transpose it")
}

stacked <- function(shape, slices) if (slices == 1) shape else c(shape, slices)

# R's dim cannot hold a longer side, so such an array stays a plain vector.
as_dim <- function(dims) if (length(dims) > 1 && all(dims <= .Machine$integer.max)) dims
