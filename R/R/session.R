# What depends on the R session: the default threads and progress bar, loading and unloading.

session <- list2env(parent = emptyenv(), list(
  faults = list(), # why each lost worker was lost
  teams = 0, # how many operators have plans on workers
  dismissed = list(), # teams whose workers are yet to be told
  is_talking = FALSE
))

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

wants_all_threads <- function(nthreads) is.null(nthreads) || isTRUE(all.equal(nthreads, 0))

with_session <- function(options) {
  if (session$is_fork) {
    options$nthreads <- 1
  } else if (wants_all_threads(options[["nthreads"]]) && has_core_limit()) {
    options$nthreads <- min(2, .Call(c_default_threads))
  }
  with_progress(options)
}
