# A problem is a list of the arguments of wgrid_operator().

new_case <- function(rows = 40, channels = 3, npix = c(12, 10), pixsize = 0.01, ..., seed = 1) {
  set.seed(seed)
  freq <- runif(channels, 1e9, 1.3e9)
  nyquist <- 299792458 / 1.3e9 / (2 * max(pixsize))
  uvw <- matrix(runif(3 * rows, -nyquist, nyquist), rows, 3)
  list(uvw = uvw, freq = freq, npix = npix, pixsize = pixsize, ...)
}

operator_for <- function(case, ...) do.call(wgrid_operator, utils::modifyList(case, list(...)))

adjoint_for <- function(case, vis, ...) {
  do.call(vis2dirty, utils::modifyList(case, list(vis = vis, ...)))
}

forward_for <- function(case, dirty, ...) {
  do.call(dirty2vis, utils::modifyList(case, list(dirty = dirty, npix = NULL, ...)))
}

random_image <- function(case) {
  npix <- rep_len(case$npix, 2)
  matrix(runif(prod(npix), -0.5, 0.5), npix[1])
}

random_vis <- function(case) {
  count <- nrow(case$uvw) * length(case$freq)
  matrix(complex(count, runif(count, -0.5, 0.5), runif(count, -0.5, 0.5)), nrow(case$uvw))
}

# The operator as a dense matrix, straight from its definition.
dense_matrix <- function(case) {
  defaults <- list(center = c(0, 0), do_wgridding = TRUE, divide_by_n = TRUE, wgt = 1, mask = TRUE)
  case <- utils::modifyList(defaults, case)
  npix <- rep_len(case$npix, 2)
  pixsize <- rep_len(case$pixsize, 2)
  along <- function(k) case$center[k] + (seq_len(npix[k]) - 1 - npix[k] %/% 2) * pixsize[k]
  l <- rep(along(1), npix[2])
  m <- rep(along(2), each = npix[1])
  r2 <- (l^2 + m^2) * case$do_wgridding
  n <- sqrt(pmax(1 - r2, 0))
  signs <- 1 - 2 * c(isTRUE(case$flip_u), isTRUE(case$flip_v), isTRUE(case$flip_w))
  uvw <- kronecker(case$freq / 299792458, case$uvw %*% diag(signs))
  phase <- uvw %*% rbind(l, m, r2 / (1 + n))
  gain <- ifelse(r2 >= 1, 0, if (case$divide_by_n) 1 / n else 1)
  exp(-2i * pi * phase) * outer(rep_len(c(case$wgt) * c(case$mask), nrow(uvw)), gain)
}

dense_adjoint <- function(dense, vis) Re(crossprod(Conj(dense), c(vis)))

norm_of <- function(x) sqrt(sum(Mod(x)^2))

expect_within <- function(actual, exact, epsilon, label = "the error") {
  testthat::expect_identical(length(actual), length(exact))
  testthat::expect_lte(norm_of(c(actual) - c(exact)), epsilon * norm_of(exact), label = label)
}

# Adds in pairs, and keeps what each addition rounds away (Knuth's two-sum).
compensated_sum <- function(terms) {
  lost <- 0
  while (length(terms) > 1) {
    pairs <- matrix(c(terms, numeric(length(terms) %% 2)), ncol = 2)
    terms <- pairs[, 1] + pairs[, 2]
    second <- terms - pairs[, 1]
    lost <- lost + sum((pairs[, 1] - (terms - second)) + (pairs[, 2] - second))
  }
  terms + lost
}
