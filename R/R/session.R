# What depends on the R session: the default threads and progress bar, loading and unloading.

session <- new.env(parent = emptyenv())

# The core knows a fork only if it was loaded before it.
.onLoad <- function(libname, pkgname) {
  session$is_fork <- isNamespaceLoaded("parallel") && asNamespace("parallel")$isChild()
}

# The library stays mapped, since unmapping OpenMP under its idle threads would crash.
.onUnload <- function(libpath) {
  .Call(c_release_plans)
}

has_core_limit <- function() {
  !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
}

with_progress <- function(options) {
  if (is.null(options[["progress"]])) {
    options$progress <- interactive()
  }
  options
}

with_session <- function(options) {
  wants_all <- is.null(options[["nthreads"]]) || isTRUE(all.equal(options[["nthreads"]], 0))
  if (session$is_fork) {
    options$nthreads <- 1
  } else if (wants_all && has_core_limit()) {
    options$nthreads <- min(2, .Call(c_default_threads))
  }
  with_progress(options)
}
