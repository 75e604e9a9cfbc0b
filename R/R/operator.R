# The operator. It is an S4 object because R before 4.3 dispatches %*% on no other kind.

# The version of the saved form: the slots below, the fields of the back ends and the nodes.
saved_format <- 2L

# `form` is what the object stands for: "forward" (A), "adjoint" (t(A)) or "normal" (t(A) %*% A)
# of `backend`. Or it is "expression", and `backend` is an environment that holds a `node`.
setClass("wgrid_operator", slots = c(format = "integer", form = "character", backend = "ANY"))

transposed <- c(forward = "adjoint", adjoint = "forward", normal = "normal")

is_operator <- function(x) isS4(x) && inherits(x, "wgrid_operator")

operator_of <- function(node) {
  if (node$kind == "plan") {
    return(new("wgrid_operator", format = saved_format, form = node$form, backend = node$backend))
  }
  holder <- list2env(list(node = node), parent = topenv()) # unserialising it loads the package
  new("wgrid_operator", format = saved_format, form = "expression", backend = holder)
}

node_of <- function(A) {
  if (!is_operator(A)) {
    fail("type", "A is of class ", class(A)[1], "; it must be made by wgrid_operator()")
  }
  if (!isTRUE(A@format %in% seq_len(saved_format))) {
    fail("value", "A was saved in format ", A@format, " and this wgrid reads up to format ",
         saved_format, "; install a newer wgrid")
  }
  if (A@form == "expression") {
    return(A@backend$node)
  }
  backend <- A@backend
  if (A@format == 1) {
    backend$is_complex <- FALSE
  }
  plan_node(backend, A@form)
}

backend_of <- function(node) {
  if (node$kind != "plan") {
    fail("type", "A is an expression; it must be an operator as wgrid_operator() made it")
  }
  node$backend
}

wgrid_operator <- function(uvw, freq, npix, pixsize, ..., cluster = NULL, split = "auto") {
  plan <- function(problem) {
    is_local <- is.null(cluster)
    plan_node(if (is_local) local_backend(problem) else cluster_backend(problem, cluster, split),
              "forward")
  }
  typed <- typed_names(sys.nframe(), parent.frame())
  is_observed <- "obs" %in% typed || (!missing(uvw) && is_observation(uvw))
  options <- gather_options(list(...), needs_all = !is_observed)
  if (!is_observed) {
    return(operator_of(plan(new_problem(uvw, freq, npix, pixsize, options))))
  }
  is_given <- !c(uvw = missing(uvw), freq = missing(freq), npix = missing(npix),
                 pixsize = missing(pixsize))
  given <- c(options[names(options) == "obs"], mget(names(which(is_given))))
  observed <- observed_arguments(given, typed)
  options$obs <- NULL
  operator_of(observed_node(observed$obs, observed$npix, observed$pixsize, options, plan))
}

# `dims_of(shape, slices)` gives the result's dim.
apply_node <- function(node, x, dims_of, takes_columns = TRUE) {
  x <- as_array(x)
  name <- if (node$kind != "plan") "x" else if (node$form == "adjoint") "vis" else "image"
  check_numeric(x, name)
  slices <- count_slices(x, name, node$input, takes_columns)
  dims <- dims_of(node$output, slices)
  if (node$kind == "plan") {
    return(backend_apply(node$backend, node$form, x, dims, slices))
  }
  result <- evaluate(node, if (is.raw(x) || is.object(x)) as_numbers(x) else x, slices)
  dim(result) <- as_dim(dims)
  result
}

as_numbers <- function(x) if (is.complex(x)) unclass(x) else as.double(x)

wgrid_forward <- function(A, image) {
  refuse_missing()
  apply_node(node_of(A), image, stacked)
}

wgrid_adjoint <- function(A, vis) {
  refuse_missing()
  apply_node(transposed_node(node_of(A)), vis, stacked)
}

wgrid_normal <- function(A, image) {
  refuse_missing()
  node <- normal_node(node_of(A))
  image <- as_array(image)
  given <- shape_of(image)
  rank <- max(2, length(node$input), length(without_trailing_ones(given)))
  dims <- given[seq_len(min(rank, length(given)))]
  apply_node(node, image, function(...) dims)
}

wgrid_info <- function(A) {
  refuse_missing()
  each <- lapply(flattened(list(node_of(A)), "slices"), function(x) backend_info(backend_of(x)))
  entries <- each[[1]]
  entries$samples <- vapply(each, `[[`, 0, "samples")
  info <- list()
  for (name in names(entries)) {
    path <- strsplit(name, ".", fixed = TRUE)[[1]]
    if (length(path) > 1 && is.null(info[[path[1]]])) {
      info[[path[1]]] <- list()
    }
    info[[path]] <- entries[[name]]
  }
  info
}

# Gives `generic` one method for an operator on either side or on both.
set_methods <- function(generic, method) {
  for (other in list(c(FALSE, FALSE), c(TRUE, FALSE), c(FALSE, TRUE))) {
    setMethod(generic, ifelse(other, "ANY", "wgrid_operator"), method, where = topenv())
  }
}

set_methods("%*%", function(x, y) multiply(x, y))

set_methods("Arith", function(e1, e2) {
  if (missing(e2)) scaled(e1, switch(.Generic, "-" = -1, 1)) else arithmetic(.Generic, e1, e2)
})

set_methods("crossprod", function(x, y = NULL) multiply(transpose_of(x), if (is.null(y)) x else y))

setMethod("Conj", "wgrid_operator", function(z) operator_of(conjugate_node(node_of(z))))

setMethod("show", "wgrid_operator", function(object) print(object))
