# The problem of the operators in saved/. It must never change.
saved_problem <- list(
  uvw = matrix(c(10, -25, 40, 7, 31, -18, 3, -12, 22), 3), freq = c(1e9, 1.3e9), npix = c(6, 5),
  pixsize = c(0.01, 0.02), wgt = matrix(1:6, 3), mask = matrix(1:6 != 4, 3),
  center = c(0.1, -0.2), flip_v = TRUE, epsilon = 1e-9
)
