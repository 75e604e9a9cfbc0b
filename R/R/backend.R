# A back end does an operator's work. It is an environment, shared by the copies of the operator,
# with an S3 class and
#   problem  uvw, freq, npix, pixsize and options: all that is needed to plan again
#   vis      the rows and channels
#   image    nx and ny
# Its parent is the namespace, so that unserialising it loads the package.

# `form` is "forward", "adjoint" or "normal". The result has the dim `dims`, or is a plain vector
# if that is one number.
backend_apply <- function(backend, form, x, dims) UseMethod("backend_apply")

# The entries of wgrid_info_entry(), as a flat list.
backend_info <- function(backend) UseMethod("backend_info")

new_problem <- function(uvw, freq, npix, pixsize, options) {
  list(
    uvw = as_array(uvw), freq = as_array(freq), npix = as_array(npix),
    pixsize = as_array(pixsize), options = options
  )
}

new_backend <- function(class, problem) {
  backend <- new.env(parent = topenv())
  backend$problem <- problem
  class(backend) <- class
  backend
}

create_plan <- function(problem) {
  options <- with_session(problem$options)
  .Call(c_plan_create, problem$uvw, problem$freq, problem$npix, problem$pixsize, options)
}

# The back end with one plan, in this process.
local_backend <- function(problem) {
  backend <- new_backend("wgrid_local", problem)
  backend$plan <- create_plan(problem)
  info <- backend_info(backend)
  backend$vis <- c(info$rows, info$channels)
  backend$image <- info$npix
  backend
}

# A plan does not outlive its process or the package, so it is made again when needed.
local_plan <- function(backend) {
  if (!.Call(c_plan_is_ready, backend$plan)) {
    problem <- backend$problem
    problem$options$warnings <- FALSE
    backend$plan <- create_plan(problem)
  }
  backend$plan
}

backend_apply.wgrid_local <- function(backend, form, x, dims) {
  force(x)
  .Call(c_plan_apply, local_plan(backend), form, x, as.double(dims))
}

backend_info.wgrid_local <- function(backend) {
  .Call(c_plan_info, local_plan(backend))
}

result_shape <- function(backend, form) {
  if (form == "forward") backend$vis else backend$image
}
