# A back end does an operator's work. It is an environment, shared by the copies of the operator,
# with an S3 class and
#   problem     uvw, freq, npix, pixsize, options and any reweights: enough to plan again
#   vis         the rows and channels
#   image       nx and ny, and with a spectrum the number of its columns
#   is_complex  whether the image is
# Its parent is the namespace, so that unserialising it loads the package.

# `form` is "forward", "adjoint" or "normal". `x`, of any dim, holds `slices` inputs one after
# another. The result has the dim `dims`, or is a plain vector if that is one number.
backend_apply <- function(backend, form, x, dims, slices) UseMethod("backend_apply")

# The entries of wgrid_info_entry(), as a flat list.
backend_info <- function(backend) UseMethod("backend_info")

# A new back end, which may outlive this one.
backend_reweight <- function(backend, wgt) UseMethod("backend_reweight")

# The core sees further dimensions folded into the columns, and cannot check them.
check_dimensions <- function(options, npix) {
  for (name in setdiff(names(options), "beams")) {
    dims <- dim(options[[name]])
    if (length(dims) > 2 && length(without_trailing_ones(dims)) > 2) {
      fail("shape", name, " is ", format_counts(dims), "; it may have two dimensions at most")
    }
  }
  if (is.array(options[["beams"]])) {
    check_beams(options[["beams"]], npix)
  }
}

check_beams <- function(beams, npix) {
  if (is_shape(npix) && length(npix) <= 2 && all(npix > 0)) {
    count_slices(beams, "beams", rep_len(as.double(npix), 2))
  }
}

new_problem <- function(uvw, freq, npix, pixsize, options) {
  check_dimensions(options, npix)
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

# `info` is that of the whole operator.
describe_backend <- function(backend, info) {
  backend$vis <- c(info$rows, info$channels)
  backend$image <- c(info$npix, if (!is.null(backend$problem$options[["spectrum"]])) info$spectra)
  backend$is_complex <- info$complex_image != 0
  invisible(backend)
}

create_plan <- function(problem) {
  options <- with_session(problem$options)
  plan <- .Call(c_plan_create, problem$uvw, problem$freq, problem$npix, problem$pixsize, options)
  for (wgt in problem$reweights) {
    parent <- plan
    plan <- .Call(c_plan_reweight, parent, wgt)
    .Call(c_plan_release, parent)
  }
  plan
}

# Earlier weights matter only for the samples that they made inactive. The last ones are dropped
# if they are known to have made none, so that a loop of reweightings holds few of them.
reweighted_problem <- function(problem, wgt) {
  kept <- length(problem$reweights) - isTRUE(problem$is_spent)
  problem$reweights <- c(problem$reweights[seq_len(kept)], list(wgt))
  problem$is_spent <- FALSE
  problem
}

backend_with_plan <- function(problem, plan) {
  backend <- new_backend("wgrid_local", problem)
  backend$plan <- plan
  describe_backend(backend, backend_info(backend))
}

# The back end with one plan, in this process.
local_backend <- function(problem) backend_with_plan(problem, create_plan(problem))

# A plan does not outlive its process or the package, so it is made again when needed.
local_plan <- function(backend) {
  if (!.Call(c_plan_is_ready, backend$plan)) {
    problem <- backend$problem
    problem$options$warnings <- FALSE
    backend$plan <- create_plan(problem)
  }
  backend$plan
}

backend_apply.wgrid_local <- function(backend, form, x, dims, slices) {
  force(x)
  .Call(c_plan_apply, local_plan(backend), form, x, as.double(dims), slices)
}

backend_info.wgrid_local <- function(backend) {
  .Call(c_plan_info, local_plan(backend))
}

backend_reweight.wgrid_local <- function(backend, wgt) {
  plan <- .Call(c_plan_reweight, local_plan(backend), wgt)
  child <- backend_with_plan(reweighted_problem(backend$problem, wgt), plan)
  child$problem$is_spent <- backend_info(child)$samples == backend_info(backend)$samples
  child
}

result_shape <- function(backend, form) if (form == "forward") backend$vis else backend$image

input_shape <- function(backend, form) if (form == "adjoint") backend$vis else backend$image
