# Writes a small operator in the current saved format, for the tests. Run it from the package's
# folder when the format's version changes, and keep the earlier files.
library(wgrid)
source("tests/testthat/helper-saved.R")
A <- do.call(wgrid_operator, saved_problem)
saveRDS(t(A), sprintf("tests/testthat/saved/adjoint-%d.rds", A@format), version = 2)
