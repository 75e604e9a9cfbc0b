# The operator. It is an S4 object because R before 4.3 dispatches %*% on no other kind.

# The version of the saved form: the slots below and the fields of the back end.
saved_format <- 1L

# `form` is what the object stands for: "forward" (A), "adjoint" (t(A)) or "normal" (t(A) %*% A).
setClass("wgrid_operator", slots = c(format = "integer", form = "character", backend = "ANY"))

transposed <- c(forward = "adjoint", adjoint = "forward", normal = "normal")

wgrid_operator <- function(uvw, freq, npix, pixsize, ..., cluster = NULL, split = "auto") {
  options <- gather_options(list(...))
  problem <- new_problem(uvw, freq, npix, pixsize, options)
  backend <- if (is.null(cluster)) {
    local_backend(problem)
  } else {
    cluster_backend(problem, cluster, split)
  }
  new("wgrid_operator", format = saved_format, form = "forward", backend = backend)
}

backend_of <- function(A) {
  if (!isS4(A) || !inherits(A, "wgrid_operator")) {
    fail("type", "A is of class ", class(A)[1], "; it must be made by wgrid_operator()")
  }
  if (!identical(A@format, saved_format)) {
    fail("value", "A was saved in format ", A@format, " and this wgrid reads format ",
         saved_format, "; install a newer wgrid")
  }
  A@backend
}

wgrid_forward <- function(A, image) {
  refuse_missing()
  backend <- backend_of(A)
  backend_apply(backend, A@form, as_array(image), result_shape(backend, A@form))
}

wgrid_adjoint <- function(A, vis) {
  refuse_missing()
  backend <- backend_of(A)
  form <- transposed[[A@form]]
  backend_apply(backend, form, as_array(vis), result_shape(backend, form))
}

wgrid_normal <- function(A, image) {
  refuse_missing()
  backend <- backend_of(A)
  image <- as_array(image)
  form <- transposed[[A@form]]
  dims <- result_shape(backend, form)
  if (length(image) == prod(dims)) {
    dims <- if (length(dim(image)) < 2) length(image) else dim(image)[1:2]
  }
  if (A@form == "forward") {
    backend_apply(backend, "normal", image, dims)
  } else {
    backend_apply(backend, form, wgrid_forward(A, image), dims)
  }
}

wgrid_info <- function(A) {
  refuse_missing()
  entries <- backend_info(backend_of(A))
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

t.wgrid_operator <- function(x) {
  x@form <- transposed[[x@form]]
  x
}

dim.wgrid_operator <- function(x) {
  backend <- backend_of(x)
  sides <- c(prod(result_shape(backend, x@form)), prod(result_shape(backend, transposed[[x@form]])))
  if (all(sides <= .Machine$integer.max)) as.integer(sides) else sides
}

setMethod("%*%", c("wgrid_operator", "ANY"), function(x, y) {
  backend_apply(backend_of(x), x@form, as_array(y), c(dim(x)[1], 1))
})

# R reads t(A) %*% A %*% x from the left, so the first product has to mean something.
setMethod("%*%", c("wgrid_operator", "wgrid_operator"), function(x, y) {
  if (x@form != "adjoint" || y@form != "forward" || !identical(backend_of(x), backend_of(y))) {
    fail("type", "the only product of two operators is t(A) %*% A; write B %*% (A %*% x)")
  }
  x@form <- "normal"
  x
})

setMethod("%*%", c("ANY", "wgrid_operator"), function(x, y) {
  fail("type", "an operator multiplies from the left; write A %*% x or t(A) %*% y")
})

setMethod("show", "wgrid_operator", function(object) print(object))
