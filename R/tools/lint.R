# Lints every R file under a folder, and fails on any finding.
setwd(commandArgs(trailingOnly = TRUE))
# lintr does not know that testthat gives the tests their helpers.
invisible(testthat::source_test_helpers("tests/testthat", globalenv()))
lints <- lintr::lint_dir(".", pattern = "[.]R(md)?$")
print(lints)
quit(status = as.integer(length(lints) > 0))
