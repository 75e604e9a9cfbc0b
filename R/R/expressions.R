# Expressions of operators, as trees. Octave's +wgrid_node has the same ones.
#
# A node is a list of `kind`, the shapes `input` and `output`, and by kind:
#   plan        backend, form     a measurement operator: forward, adjoint or normal
#   diagonal    values            one value stands for a multiple of the identity
#   matrix      values, is_adjoint
#   linear      functions, is_adjoint     the user's forward and adjoint
#   real, conjugate               x -> Re(x) and x -> Conj(x)
#   product     parts, gain       the last part acts first; the gain is real
#   sum, rows, columns    parts   A + B, rbind(A, B) and cbind(A, B)
#   slices      parts             one for each slice of a stack
#
# A plan of real images is linear only over the reals, so every adjoint here is that under
# Re(sum(Conj(a) * b)), and only real numbers move past other factors.

new_node <- function(kind, output, input, ...) {
  list(kind = kind, output = as.double(output), input = as.double(input), ...)
}

node_size <- function(node) c(prod(node$output), prod(node$input))

plan_node <- function(backend, form) {
  force(backend)
  new_node("plan", result_shape(backend, form), input_shape(backend, form), backend = backend,
           form = form)
}

scalar_node <- function(value, count) new_node("diagonal", count, count, values = value)

is_scalar_node <- function(node) node$kind == "diagonal" && length(node$values) == 1

# The parts of those nodes that are of `kind`, and the other nodes themselves.
flattened <- function(nodes, kind) {
  do.call(c, lapply(nodes, function(node) if (node$kind == kind) node$parts else list(node)))
}

# The first of the nodes' shapes on one side that is more than a length.
common_shape <- function(nodes, side) {
  shapes <- lapply(nodes, `[[`, side)
  shapes[[which.max(lengths(shapes) > 1)]]
}

total_length <- function(nodes, side) sum(vapply(nodes, function(node) prod(node[[side]]), 0))

# `kind` is "sum", "rows" or "columns".
joined_node <- function(kind, nodes) {
  parts <- flattened(nodes, kind)
  if (length(parts) == 1) {
    return(parts[[1]])
  }
  output <- if (kind == "rows") total_length(parts, "output") else common_shape(parts, "output")
  input <- if (kind == "columns") total_length(parts, "input") else common_shape(parts, "input")
  new_node(kind, output, input, parts = parts)
}

sliced_node <- function(parts) {
  new_node("slices", parts[[1]]$output, parts[[1]]$input, parts = parts)
}

# ---- Products ----

# A shape shows through the factors before it that keep the length.
outer_shape <- function(factors, side) {
  is_square <- vapply(factors, function(node) diff(node_size(node)) == 0, NA)
  common_shape(factors[seq_len(match(FALSE, is_square, length(factors)))], side)
}

is_normal_pair <- function(left, right) {
  identical(c(left$form, right$form), c("adjoint", "forward")) &&
    identical(left$backend, right$backend)
}

# cbind(A, B) %*% rbind(C, D) is A %*% C + B %*% D, if the blocks fit.
is_block_pair <- function(left, right) {
  left$kind == "columns" && right$kind == "rows" && identical(
    lapply(left$parts, function(node) prod(node$input)),
    lapply(right$parts, function(node) prod(node$output))
  )
}

is_slice_pair <- function(left, right) {
  left$kind == "slices" && right$kind == "slices" && length(left$parts) == length(right$parts)
}

paired_products <- function(left, right) {
  Map(function(...) product_node(list(...)), left$parts, right$parts)
}

# The one node that two neighbours make, or NULL.
fused <- function(left, right) {
  if (is_normal_pair(left, right)) {
    plan_node(left$backend, "normal")
  } else if (is_block_pair(left, right)) {
    joined_node("sum", paired_products(left, right))
  } else if (is_slice_pair(left, right)) {
    sliced_node(paired_products(left, right))
  } else if (is_scalar_node(left) && is_scalar_node(right)) {
    scalar_node(narrowed(left$values * right$values), left$output)
  } else if (left$kind == "real" && right$kind == "real") {
    left
  }
}

product_node <- function(nodes, gain = 1) {
  gain <- prod(gain, unlist(lapply(nodes, `[[`, "gain")))
  waiting <- flattened(nodes, "product")
  output <- outer_shape(waiting, "output")
  input <- outer_shape(rev(waiting), "input")
  parts <- list()
  while (length(waiting) > 0) {
    node <- waiting[[1]]
    both <- if (length(parts) > 0) fused(parts[[length(parts)]], node)
    if (is_scalar_node(node) && !is.complex(node$values)) {
      gain <- gain * node$values
    } else if (is.null(both)) {
      parts <- c(parts, list(node))
    } else {
      parts[[length(parts)]] <- NULL
      waiting <- append(waiting, list(both), 1)
    }
    waiting <- waiting[-1]
  }
  if (length(parts) == 0) {
    return(new_node("diagonal", output, input, values = gain))
  }
  if (length(parts) == 1 && gain == 1) {
    return(parts[[1]])
  }
  new_node("product", output, input, parts = parts, gain = gain)
}

# ---- Adjoints ----

has_real_entries <- function(node) {
  switch(node$kind,
    plan = , linear = , real = FALSE,
    diagonal = , matrix = !is.complex(node$values),
    all(vapply(node$parts, has_real_entries, NA))
  )
}

# Whether the whole of the node's input is known to be real.
takes_real <- function(node) {
  switch(node$kind,
    plan = node$form != "adjoint" && !node$backend$is_complex,
    sum = , rows = , slices = any(vapply(node$parts, takes_real, NA)),
    columns = all(vapply(node$parts, takes_real, NA)),
    product = {
      first <- Find(Negate(has_real_entries), node$parts, right = TRUE)
      !is.null(first) && takes_real(first)
    },
    FALSE
  )
}

# A factor after a real result may hand the adjoint complex values, whose real part alone counts.
adjoint_of_plan <- function(node) {
  adjoint <- plan_node(node$backend, transposed[[node$form]])
  if (!takes_real(adjoint)) {
    return(adjoint)
  }
  product_node(list(adjoint, new_node("real", adjoint$input, adjoint$input)))
}

# If one part takes only real input then so does the whole, and its adjoint is real.
adjoint_of_join <- function(node) {
  kind <- c(sum = "sum", rows = "columns", columns = "rows")[[node$kind]]
  adjoint <- joined_node(kind, lapply(node$parts, adjoint_node))
  if (!takes_real(node) || all(vapply(node$parts, takes_real, NA))) {
    return(adjoint)
  }
  product_node(list(new_node("real", node$input, node$input), adjoint))
}

adjoint_of_leaf <- function(node) {
  node[c("output", "input")] <- node[c("input", "output")]
  if (node$kind == "diagonal") {
    node$values <- Conj(node$values)
  } else if (node$kind %in% c("matrix", "linear")) {
    node$is_adjoint <- !node$is_adjoint
  }
  node
}

adjoint_node <- function(node) {
  switch(node$kind,
    plan = adjoint_of_plan(node),
    product = product_node(lapply(rev(node$parts), adjoint_node), node$gain),
    sum = , rows = , columns = adjoint_of_join(node),
    slices = sliced_node(lapply(node$parts, adjoint_node)),
    adjoint_of_leaf(node)
  )
}

# A plan by itself stays a plan, and so refuses a complex image.
transposed_node <- function(node) {
  switch(node$kind,
    plan = plan_node(node$backend, transposed[[node$form]]),
    slices = sliced_node(lapply(node$parts, transposed_node)),
    adjoint_node(node)
  )
}

conjugate_node <- function(node) {
  around <- lapply(node[c("output", "input")], function(shape) new_node("conjugate", shape, shape))
  product_node(list(around$output, node, around$input))
}

normal_node <- function(node) {
  if (identical(node$form, "forward")) {
    return(plan_node(node$backend, "normal"))
  }
  product_node(list(adjoint_node(node), node))
}
