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

random_complex <- function(rows, columns = 1) {
  matrix(complex(rows * columns, rnorm(rows * columns), rnorm(rows * columns)), rows)
}

# Weights or a mask, with a value for each sample.
per_sample <- function(values, rows, channels) {
  by_channel <- length(values) == channels && channels != rows
  rep(c(values), each = if (by_channel) rows else 1, length.out = rows * channels)
}

# Channels x pixels.
airy_gains <- function(case, l, m) {
  axis <- if (is.null(case$pointing)) c(0, 0) else case$pointing
  chord <- sqrt((l - axis[1])^2 + (m - axis[2])^2 + (sqrt(1 - l^2 - m^2) - sqrt(1 - sum(axis^2)))^2)
  x <- outer(pi * case$dish * case$freq / 299792458, sin(2 * asin(chord / 2)))
  ifelse(x == 0, 1, (2 * besselJ(x, 1) / x)^2)
}

# `plain` is samples x pixels, without the spectrum, the beams and the dish.
with_terms <- function(plain, case, l, m) {
  channel <- rep(seq_along(case$freq), each = nrow(case$uvw))
  row <- rep(seq_len(nrow(case$uvw)), length(case$freq))
  if (!is.null(case[["beams"]])) {
    beams <- matrix(case$beams, length(l))
    seen <- function(factors, at) if (is.null(factors)) 1 else as.matrix(factors)[at, ]
    amounts <- seen(case$beam_rows, row) * seen(case$beam_channels, channel)
    plain <- plain * matrix(amounts, nrow(plain), ncol(beams)) %*% t(beams)
  }
  if (!is.null(case$dish)) {
    plain <- plain * airy_gains(case, l, m)[channel, ]
  }
  spectrum <- as.matrix(if (is.null(case$spectrum)) 1 + 0 * case$freq else case$spectrum)
  do.call(cbind, lapply(seq_len(ncol(spectrum)), function(k) spectrum[channel, k] * plain))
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
  factors <- lapply(case[c("wgt", "mask")], per_sample, nrow(case$uvw), length(case$freq))
  with_terms(exp(-2i * pi * phase) * outer(factors$wgt * factors$mask, gain), case, l, m)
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
