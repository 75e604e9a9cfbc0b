# The problem of the operators in saved/. It must never change.
saved_problem <- list(
  uvw = matrix(c(10, -25, 40, 7, 31, -18, 3, -12, 22), 3), freq = c(1e9, 1.3e9), npix = c(6, 5),
  pixsize = c(0.01, 0.02), wgt = matrix(1:6, 3), mask = matrix(1:6 != 4, 3),
  center = c(0.1, -0.2), flip_v = TRUE, epsilon = 1e-9
)

# The options of format 2, and an expression that has each kind of node. Nor must these change.
saved_terms <- c(saved_problem, list(
  complex_image = TRUE, spectrum = cbind(1, c(-0.5, 0.5)), beams = array(1i^(1:60) + 2, c(6, 5, 2)),
  beam_rows = cbind(1:3, 1i), beam_channels = cbind(1, 2:3), dish = 1, pointing = c(0.1, -0.18),
  normal = "gridding", fft = "fftw"
))

saved_expression <- function() {
  plain <- do.call(wgrid_operator, saved_problem)
  terms <- wgrid_reweight(do.call(wgrid_operator, saved_terms), c(2, 3))
  reversed <- wgrid_linear(rev, rev, c(30, 30))
  cbind(rbind(2i * Conj(plain), t(crossprod(plain) + wgrid_diagonal(1:30)) %*% reversed),
        diag(1, 36, 6) %*% terms)
}
