library(testthat)
library(wgrid)

test_check("wgrid")
