# Operators made from operators, numbers, matrices and functions.

wgrid_diagonal <- function(d) {
  refuse_missing()
  d <- as_array(d)
  check_finite(d, "d")
  shape <- without_trailing_ones(shape_of(d))
  values <- if (is.complex(d)) narrowed(as.vector(d)) else as.double(d)
  operator_of(new_node("diagonal", shape, shape, values = values))
}

wgrid_linear <- function(forward, adjoint, size) {
  if (nargs() == 1 && !missing(forward) && !is.function(forward)) {
    return(operator_of(operand_node(forward, "forward")))
  }
  refuse_missing()
  functions <- list(forward = forward, adjoint = adjoint)
  for (name in names(Filter(Negate(is.function), functions))) {
    fail("type", name, " is of class ", class(functions[[name]])[1], "; it must be a function")
  }
  if (length(size) != 2 || !all(vapply(size, is_shape, NA))) {
    fail("value", "size must be c(m, n), the whole numbers of rows and columns, or a list of ",
         "the dims of the result and of the input")
  }
  operator_of(new_node("linear", size[[1]], size[[2]], functions = functions, is_adjoint = FALSE))
}

is_shape <- function(x) {
  is.numeric(x) && length(x) > 0 && all(is.finite(x) & x >= 0 & x == round(x))
}

check_finite <- function(x, name) {
  check_numeric(x, name)
  if (is.raw(x)) {
    fail("type", name, " is raw; it must be a numeric array")
  }
  if (!all(is.finite(x))) {
    first <- match(FALSE, is.finite(x))
    fail("value", name, " is ", x[first], " at [", toString(arrayInd(first, shape_of(x))),
         "]; it must be finite")
  }
}

is_number <- function(x) !is_operator(x) && length(x) == 1

# The node of an operator or a matrix. A plain vector is a column, or a row if `as_row`.
operand_node <- function(x, name, as_row = FALSE) {
  if (is_operator(x)) {
    return(node_of(x))
  }
  if (!is_matrix_object(x)) {
    x <- as_array(x)
    check_finite(x, name)
    if (length(dim(x)) > 2) {
      fail("shape", name, " is ", format_counts(dim(x)), "; it must be a matrix or an operator")
    }
    x <- narrowed(if (is.matrix(x)) x else if (as_row) t(x) else as.matrix(x))
  } else if (length(x) > 0 && !all(is.finite(range(x)))) {
    fail("value", name, " holds ", Find(Negate(is.finite), range(x)), "; it must be finite")
  }
  new_node("matrix", nrow(x), ncol(x), values = x, is_adjoint = FALSE)
}

refuse_sizes <- function(left, right, rule) {
  fail("shape", "the operands are ", format_counts(node_size(left)), " and ",
       format_counts(node_size(right)), "; ", rule)
}

compose <- function(left, right) {
  if (node_size(left)[2] != node_size(right)[1]) {
    refuse_sizes(left, right, "a product needs as many columns in the first as rows in the second")
  }
  operator_of(product_node(list(left, right)))
}

scaled <- function(A, factor) {
  if (!is_number(factor)) {
    fail("type", "an operator is scaled by one number; for a product write %*%, with ",
         "wgrid_diagonal(d) to scale its rows or columns")
  }
  factor <- as_array(factor)
  check_finite(factor, "the factor")
  node <- node_of(A)
  operator_of(product_node(list(scalar_node(narrowed(c(factor)), prod(node$output)), node)))
}

combine <- function(kind, operands) {
  nodes <- Map(operand_node, operands, paste("operand", seq_along(operands)), kind == "rows")
  sides <- list(sum = 1:2, rows = 2, columns = 1)[[kind]]
  rule <- c(
    sum = "a sum needs equal sizes; for a diagonal, add wgrid_diagonal(d)",
    rows = "rbind needs equal numbers of columns", columns = "cbind needs equal numbers of rows"
  )[[kind]]
  for (node in nodes[-1]) {
    if (any(node_size(node)[sides] != node_size(nodes[[1]])[sides])) {
      refuse_sizes(nodes[[1]], node, rule)
    }
  }
  operator_of(joined_node(kind, nodes))
}

join <- function(kind, operands) combine(kind, unname(Filter(Negate(is.null), operands)))

arithmetic <- function(operation, left, right) {
  if (operation == "+") {
    combine("sum", list(left, right))
  } else if (operation == "-") {
    combine("sum", list(left, scaled(operator_of(operand_node(right, "operand 2")), -1)))
  } else if (operation == "*") {
    if (is_operator(left)) scaled(left, right) else scaled(right, left)
  } else if (operation == "/" && is_number(right)) {
    check_finite(right, "the divisor")
    scaled(left, 1 / right)
  } else {
    fail("type", "an operator has no such ", operation, "; it takes +, -, %*%, and * or / a number")
  }
}

# R reads t(A) %*% A %*% x from the left, and the first product is the normal operator.
multiply <- function(x, y) {
  if (is_operator(y)) {
    compose(operand_node(x, "the left operand", as_row = TRUE), node_of(y))
  } else {
    apply_node(node_of(x), y, function(shape, slices) c(prod(shape), slices))
  }
}

# Base R's t() does not know the Matrix package.
transpose_of <- function(x) t(if (is_matrix_object(x)) wgrid_linear(x) else x)

t.wgrid_operator <- function(x) operator_of(transposed_node(node_of(x)))

dim.wgrid_operator <- function(x) {
  sides <- node_size(node_of(x))
  if (all(sides <= .Machine$integer.max)) as.integer(sides) else sides
}

# nolint start: object_name_linter. The generics name this argument.
rbind.wgrid_operator <- function(..., deparse.level = 1) join("rows", list(...))
cbind.wgrid_operator <- function(..., deparse.level = 1) join("columns", list(...))
# nolint end
