# Lints every R file under a folder, and fails on any finding.
setwd(commandArgs(trailingOnly = TRUE))
lints <- lintr::lint_dir(".", pattern = "[.]R(md)?$")
print(lints)
quit(status = as.integer(length(lints) > 0))
