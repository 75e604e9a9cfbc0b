# Writes small operators in the current saved format, for the tests. Run it from the package's
# folder when the format's version changes, and keep the earlier files.
library(wgrid)
source("tests/testthat/helper-saved.R")
operators <- list(
  adjoint = t(do.call(wgrid_operator, saved_problem)), expression = saved_expression()
)
for (name in names(operators)) {
  A <- operators[[name]]
  saveRDS(A, sprintf("tests/testthat/saved/%s-%d.rds", name, A@format), version = 2)
}
