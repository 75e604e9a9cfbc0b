# Runs the tests in a folder against the installed package, from a temporary copy.
# A second argument picks test files by a pattern.
arguments <- commandArgs(trailingOnly = TRUE)
stopifnot(file.copy(arguments[1], tempdir(), recursive = TRUE, copy.mode = FALSE))
Sys.setenv(NOT_CRAN = "true")
results <- as.data.frame(testthat::test_dir(
  file.path(tempdir(), basename(arguments[1])), filter = if (length(arguments) > 1) arguments[2],
  package = "wgrid", load_package = "installed", reporter = "summary", stop_on_failure = FALSE
))
failed <- results$failed > 0 | results$error | results$warning > 0
passed <- !failed & !results$skipped
cat(sprintf("r: %d passed, %d failed\n", sum(passed), sum(failed)))
quit(status = as.integer(any(failed) || !any(passed)))
