# Calls that plan, apply once and free the plan.

apply_once <- function(problem, form, x) {
  force(x)
  backend <- local_backend(problem)
  on.exit(.Call(c_plan_release, backend$plan))
  apply_node(plan_node(backend, form), x, stacked, takes_columns = FALSE)
}

forward_once <- function(uvw, freq, dirty, pixsize, options) {
  dirty <- as_array(dirty)
  problem <- new_problem(uvw, freq, c(NROW(dirty), NCOL(dirty)), pixsize, options)
  if (length(dirty) == 0) {
    fail("shape", "dirty is empty; it must be an image of 1 x 1 pixels or more")
  }
  apply_once(problem, "forward", dirty)
}

vis2dirty <- function(uvw, freq, vis, npix, pixsize, ...) {
  options <- gather_options(list(...))
  apply_once(new_problem(uvw, freq, npix, pixsize, options), "adjoint", as_array(vis))
}

dirty2vis <- function(uvw, freq, dirty, pixsize, ...) {
  options <- gather_options(list(...))
  forward_once(uvw, freq, dirty, pixsize, options)
}

paper_options <- function(wgt, epsilon, do_wstacking, nthreads, verbosity, mask) {
  list(
    wgt = as_array(wgt), epsilon = epsilon, do_wgridding = do_wstacking, nthreads = nthreads,
    verbosity = verbosity, mask = as_array(mask)
  )
}

pair_of <- function(name, x, y) {
  if (length(x) != 1 || length(y) != 1) {
    fail("shape", name, "_x and ", name, "_y must be one number each")
  }
  c(x, y)
}

ms2dirty <- function(uvw, freq, ms, wgt = NULL, npix_x, npix_y, pixsize_x, pixsize_y, nu = NULL,
                     nv = NULL, epsilon = NULL, do_wstacking = NULL, nthreads = NULL,
                     verbosity = NULL, mask = NULL) {
  refuse_missing()
  problem <- new_problem(
    uvw, freq, pair_of("npix", npix_x, npix_y), pair_of("pixsize", pixsize_x, pixsize_y),
    paper_options(wgt, epsilon, do_wstacking, nthreads, verbosity, mask)
  )
  apply_once(problem, "adjoint", as_array(ms))
}

dirty2ms <- function(uvw, freq, dirty, wgt = NULL, pixsize_x, pixsize_y, nu = NULL, nv = NULL,
                     epsilon = NULL, do_wstacking = NULL, nthreads = NULL, verbosity = NULL,
                     mask = NULL) {
  refuse_missing()
  options <- paper_options(wgt, epsilon, do_wstacking, nthreads, verbosity, mask)
  forward_once(uvw, freq, dirty, pair_of("pixsize", pixsize_x, pixsize_y), options)
}
