# What is learnt of an operator by applying it many times: its norm and its matrix.

largest_matrix <- 2^26 # entries
block_entries <- 2^20

# Signs and sizes that look random, from 1/2 to 1. The session's generator is left alone.
scattered <- function(indices) {
  uniform <- (43758.5453 * sin(indices)) %% 1
  uniform - (uniform < 0.5)
}

# For each element of the input, or for all, whether a complex value is sure to be taken.
may_be_complex <- function(node) {
  each <- lapply(node$parts, may_be_complex)
  switch(node$kind,
    plan = !takes_real(node),
    linear = FALSE,
    sum = , rows = , slices = Reduce(`&`, each),
    columns = unlist(Map(function(part, may) rep_len(may, prod(part$input)), node$parts, each)),
    product = {
      reached <- seq(max(1, which(vapply(node$parts, drops_imaginary, NA))), length(each))
      each[[length(each)]] & all(unlist(each[setdiff(reached, length(each))]))
    },
    TRUE
  )
}

drops_imaginary <- function(node) {
  node$kind == "real" || (node$kind == "plan" && node$form != "forward" && !node$backend$is_complex)
}

starting_vector <- function(node) {
  start <- scattered(seq_len(prod(node$input)))
  start <- narrowed(start + 1i * may_be_complex(node) * rev(start))
  start / length_of(start)
}

length_of <- function(x) {
  peak <- max(Mod(x))
  if (isTRUE(peak > 0)) peak * sqrt(sum(Mod(x / peak)^2)) else peak
}

wgrid_norm <- function(A) {
  refuse_missing()
  max(vapply(flattened(list(node_of(A)), "slices"), norm_of_node, 0))
}

# Lanczos's iteration on t(A) %*% A. After k steps its next vector is p(t(A) %*% A) times the first,
# where p(s) = prod(s - ritz) / prod(beta), and has length 1. So an eigenvalue s above the Ritz
# values has at most 1 / p(s) of the first vector. It stops once that is a thousandth of the usual
# 1 / sqrt(n), at an s that is 2% above the largest of them.
norm_of_node <- function(node) {
  if (any(node_size(node) == 0)) {
    return(0)
  }
  normal <- normal_node(node)
  vector <- starting_vector(node)
  previous <- 0
  alpha <- beta <- double()
  repeat {
    following <- c(evaluate(normal, vector, 1)) - c(0, beta)[length(beta) + 1] * previous
    alpha <- c(alpha, sum(Re(Conj(vector) * following)))
    following <- following - alpha[length(alpha)] * vector
    beta <- c(beta, length_of(following))
    ritz <- ritz_values(alpha, beta)
    growth <- sum(log(abs(1.02 * ritz[1] - ritz)) - log(beta))
    if (any(beta == 0) || growth >= log(1e3 * sqrt(2 * length(vector)))) {
      return(sqrt(max(0, ritz[1])))
    }
    previous <- vector
    vector <- following / beta[length(beta)]
  }
}

# In falling order. The bound above is met within 60 steps, unless the operator is not symmetric.
ritz_values <- function(alpha, beta) {
  steps <- length(alpha)
  if (!all(is.finite(c(alpha, beta))) || steps > 200) {
    fail("value", "A has no norm that can be found; its results must be finite, and the ",
         "functions of wgrid_linear must be each other's adjoints")
  }
  tridiagonal <- diag(alpha, steps)
  tridiagonal[row(tridiagonal) == col(tridiagonal) + 1] <- beta[-steps]
  eigen(tridiagonal, symmetric = TRUE, only.values = TRUE)$values
}

# The results for `unit` times each unit vector, a block of them at a time.
unit_responses <- function(node, unit) {
  size <- node_size(node)
  responses <- matrix(0, size[1], size[2])
  width <- max(1, block_entries %/% max(size))
  for (columns in split(seq_len(size[2]), (seq_len(size[2]) - 1) %/% width)) {
    units <- matrix(0, size[2], length(columns))
    units[cbind(columns, seq_along(columns))] <- unit
    responses[, columns] <- evaluate(node, units, length(columns))
  }
  responses
}

# An operator that gives Re(M %*% y), as the adjoint of a plan does, has the matrix M.
matrix_of <- function(node) {
  responses <- unit_responses(node, 1)
  if (is.complex(responses) || !all(may_be_complex(node))) {
    return(responses)
  }
  turned <- unit_responses(node, 1i)
  if (is.complex(turned)) responses else narrowed(responses - 1i * turned)
}

as.matrix.wgrid_operator <- function(x, ...) {
  node <- node_of(x)
  size <- node_size(node)
  if (prod(size) > largest_matrix) {
    fail("limit", "A is ", format_counts(size), "; as a matrix it may have ",
         format_counts(largest_matrix), " entries")
  }
  if (size[2] > 2 * size[1] && takes_real(node) && all(may_be_complex(adjoint_node(node)))) {
    Conj(t(matrix_of(adjoint_node(node))))
  } else if (identical(node$form, "adjoint")) {
    Conj(t(as.matrix(t(x))))
  } else {
    matrix_of(node)
  }
}
