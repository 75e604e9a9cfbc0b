expect_refusal <- function(call, status, pattern) {
  error <- testthat::expect_error(call, pattern, class = paste0("wgrid_error_", status))
  testthat::expect_s3_class(error, "wgrid_error")
}

data_file <- function(...) {
  folder <- Sys.getenv("WGRID_DATA")
  testthat::skip_if_not(dir.exists(folder), "WGRID_DATA does not name the folder of real data")
  file.path(folder, ...)
}

example_file <- function() system.file("extdata", "point-source.uvfits", package = "wgrid")

skip_without_cfitsio <- function() {
  tryCatch(
    wgrid_read_uvfits(example_file()),
    wgrid_error_unavailable = function(error) testthat::skip("built without CFITSIO")
  )
}

skip_without_proc <- function() {
  testthat::skip_if_not(file.access("/proc/self/clear_refs", 2) == 0, "needs Linux's /proc")
}

live_plans <- function() {
  gc()
  .Call(asNamespace("wgrid")$c_count_plans)
}

# Bytes of a field of /proc/self/status: VmRSS now, or VmHWM at the peak.
memory_use <- function(field) {
  1024 * as.numeric(gsub("\\D", "", grep(field, readLines("/proc/self/status"), value = TRUE)))
}

# Runs `work(...)` in a new R process that has the package and these helpers.
in_new_session <- function(work, ..., start = callr::r, env = character(), timeout = 120) {
  testthat::skip_if_not_installed("callr")
  environment(work) <- globalenv()
  helpers <- normalizePath(dir(testthat::test_path(), "^helper", full.names = TRUE))
  run <- function(work, arguments, helpers) {
    library(wgrid)
    lapply(helpers, source)
    do.call(work, arguments)
  }
  arguments <- list(run, list(work, list(...), helpers), env = c(callr::rcmd_safe_env(), env))
  do.call(start, c(arguments, if (identical(start, callr::r)) list(timeout = timeout)))
}
