random_options <- function(case) {
  rows <- nrow(case$uvw)
  channels <- length(case$freq)
  maybe <- function(value) if (runif(1) < 0.5) value
  numbers <- function(...) {
    values <- random_complex(prod(...)) * (runif(prod(...)) < 0.8)
    array(if (runif(1) < 0.5) Re(values) else values, c(...))
  }
  by_sample <- function(values) {
    switch(sample(3, 1), matrix(values, rows), values[seq_len(rows)], values[seq_len(channels)])
  }
  b <- sample(3, 1)
  c(
    list(complex_image = runif(1) < 0.5, fft = sample(c("auto", "fftw"), 1)),
    maybe(list(spectrum = Re(numbers(channels, sample(3, 1))))),
    maybe(c(
      list(beams = numbers(case$npix, b)), maybe(list(beam_rows = numbers(rows, b))),
      maybe(list(beam_channels = numbers(channels, b)))
    )),
    maybe(list(dish = runif(1, 1, 3), pointing = runif(2, -0.02, 0.02))),
    maybe(list(wgt = by_sample(runif(rows * channels, 0.5, 2)))),
    maybe(list(mask = by_sample(c(TRUE, runif(rows * channels - 1) < 0.8)))),
    maybe(maybe(list(method = "direct"))), maybe(list(precision = "single", epsilon = 1e-4))
  )
}

test_that("random mixtures of the options match the direct sum, slice by slice", {
  for (seed in 1:40) {
    case <- new_case(15, 4, c(7, 6), epsilon = 1e-9, seed = seed)
    case <- utils::modifyList(case, random_options(case))
    A <- operator_for(case)
    M <- dense_matrix(case)
    shape <- c(case$npix, ncol(case$spectrum))
    part <- if (case$complex_image) identity else Re
    X <- part(random_complex(ncol(M), 2)) %*% diag(c(1, 1e-12))
    Y <- random_complex(nrow(M), 2) %*% diag(c(1e-12, 1))
    vis <- forward_for(case, array(X, c(shape, 2)))
    images <- adjoint_for(case, array(Y, c(15, 4, 2)))
    expect_equal(list(dim(vis), dim(images)), list(c(15, 4, 2), c(shape, 2)))
    expect_identical(list(A %*% X, t(A) %*% Y), list(matrix(vis, 60), matrix(images, ncol = 2)))
    # A dish is within epsilon of its peak, and the terms' errors add to that.
    slack <- case$epsilon * if (is.null(case$dish)) 1 else 2
    normal <- wgrid_normal(A, X)
    for (k in 1:2) {
      expect_within(vis[, , k], M %*% X[, k], slack)
      expect_within(matrix(images, ncol = 2)[, k], part(crossprod(Conj(M), Y[, k])), slack)
      expect_within(normal[, k], part(crossprod(Conj(M), M %*% X[, k])), 2 * slack)
    }
  }
})

case <- new_case(epsilon = 1e-10)
x <- random_image(case)
y <- random_vis(case)

test_that("sizes of 1 and of 0 in a stack or a spectrum", {
  A <- operator_for(case, spectrum = 1:3)
  expect_identical(dim(wgrid_adjoint(A, y)), c(12L, 10L, 1L))
  expect_identical(wgrid_forward(A, x), wgrid_forward(A, array(x, c(12, 10, 1))))
  expect_identical(dim(wgrid_forward(A, array(x, c(12, 10, 1, 2)))), c(40L, 3L, 2L))
  expect_identical(dim(adjoint_for(case, array(0, c(40, 3, 0)))), c(12L, 10L, 0L))
  none <- operator_for(case, uvw = case$uvw[0, ])
  expect_identical(wgrid_adjoint(none, array(0, c(0, 3, 2))), array(0, c(12, 10, 2)))
  one <- new_case(5, 1, c(3, 1))
  expect_identical(dim(forward_for(one, array(1, c(3, 1, 2)))), c(5L, 1L, 2L))
  expect_refusal(adjoint_for(one, matrix(1, 5, 2)), "shape", "^vis is 5 x 2")
})

test_that("wrong shapes and values of the terms are refused by name and place", {
  beams <- array(1, c(12, 10, 2))
  A <- operator_for(case, spectrum = diag(3))
  expect_refusal(wgrid_forward(A, array(1, c(12, 10, 6))), "shape", "12 x 10 x 6.*12 x 10 x 3")
  expect_refusal(wgrid_forward(A, x), "shape", "^image is 12 x 10;")
  expect_refusal(operator_for(case, beams = array(1, c(12, 5, 2))), "shape", "^beams is 12 x 5 x 2")
  expect_refusal(operator_for(case, beams = t(x)), "shape", "^beams.*transpose")
  expect_refusal(operator_for(case, spectrum = array(1, 4:2)), "shape", "^spectrum is 4 x 3 x 2")
  expect_refusal(operator_for(case, spectrum = diag(4)), "shape", "^spectrum")
  expect_refusal(operator_for(case, beams = beams, beam_rows = diag(40)), "shape", "^beam_rows")
  expect_refusal(operator_for(case, beams = replace(beams, 135, NA)), "value", "^beams.*3.*2.*2")
  expect_refusal(adjoint_for(case, array(c(y, replace(y, 47, NaN)), c(40, 3, 2))), "value",
                 "^vis.*row 7.*channel 2.*slice 2")
})

test_that("wgrid_spectrum gives Taylor terms and bands", {
  freq <- c(4, 1, 3, 2) * 1e8
  expect_equal(wgrid_spectrum(freq, 3), outer(freq / 2.5e8 - 1, 0:2, `^`))
  expect_equal(wgrid_spectrum(freq, 2, reference = 1e8)[, 2], c(3, 0, 2, 1))
  expect_identical(wgrid_spectrum(freq, 2, kind = "bands"), cbind(c(0, 1, 0, 1), c(1, 0, 1, 0)))
  expect_refusal(wgrid_spectrum(freq, 0), "value", "^terms")
  expect_refusal(wgrid_spectrum(freq, NULL), "type", "^terms")
  expect_refusal(wgrid_spectrum(freq, 2, kind = "cubic"), "value", "^kind")
})

test_that("the normal operator by convolution is that by gridding", {
  A <- operator_for(case, normal = "convolution", wgt = 1:40)
  M <- dense_matrix(c(case, list(wgt = 1:40)))
  expect_within(t(A) %*% A %*% x, dense_adjoint(M, M %*% c(x)), 1e-10)
  expect_identical(wgrid_info(A)$normal, "convolution")
  expect_output(print(A), "convolution")
})

test_that("the terms are described", {
  A <- operator_for(case, spectrum = diag(3)[, 1:2], beams = x, complex_image = TRUE)
  expect_identical(wgrid_info(A)[c("spectra", "beams", "terms")],
                   list(spectra = 2, beams = 1, terms = 2))
  expect_output(print(A), "120 x 240.*complex.*2 spectrum column.*1 beam")
})

test_that("a reweighted operator keeps what was inactive, and outlives its parents", {
  first <- replace(runif(40), 3, 0)
  second <- replace(Re(y) + 1, 50, 0)
  before <- live_plans()
  A <- operator_for(case, wgt = first + 0, beams = x + 0, uvw = case$uvw + 0)
  expected <- A %*% x
  B <- wgrid_reweight(wgrid_reweight(t(A), second + 0), 1:3)
  expect_identical(A %*% x, expected)
  rm(A)
  expect_identical(live_plans(), before + 1L)
  in_their_place <- lapply(1:200, function(k) rep(NaN, 120))
  M <- dense_matrix(c(case, list(beams = x, wgt = 1:3, mask = first * second != 0)))
  expect_within(B %*% y, dense_adjoint(M, y), 1e-10)
  expect_identical(unserialize(serialize(B, NULL)) %*% y, B %*% y)
  expect_refusal(wgrid_reweight(B, 1:7), "shape", "^wgt")
  expect_refusal(wgrid_reweight(B, c(1, NA, 1)), "value", "^wgt")
  expect_refusal(wgrid_reweight(2 * B, 1:3), "type", "expression")
})

test_that("a loop of reweightings does not pile its weights up", {
  A <- operator_for(case)
  sizes <- vapply(1:20, function(k) {
    A <<- wgrid_reweight(A, replace(runif(120), 5, 0))
    length(serialize(A, NULL))
  }, 0)
  expect_identical(sizes[20], sizes[3])
})

test_that("a handler may use a reweighting of the plan that called it", {
  A <- suppressMessages(operator_for(case, verbosity = 1))
  B <- suppressMessages(wgrid_reweight(A, 1:3))
  use_other <- function(m) suppressMessages(t(B) %*% y)
  expect_identical(suppressMessages(withCallingHandlers(A %*% x, message = use_other)),
                   operator_for(case) %*% x)
})

flags <- Re(y) > -0.3
obs <- list(uvw = case$uvw, freq = case$freq, vis = y, wgt = Re(y) + 2, mask = flags)

test_that("the operator of an observation has its flags, no weights and no 1 / n", {
  plain <- operator_for(case, mask = flags, divide_by_n = FALSE, epsilon = NULL) %*% x
  for (A in list(
    wgrid_operator(obs, c(12, 10), 0.01), wgrid_operator(obs, pixsize = 0.01, c(12, 10)),
    wgrid_operator(npix = c(12, 10), obs, 0.01), wgrid_operator(obs = obs, c(12, 10), 0.01)
  )) {
    expect_identical(A %*% x, plain)
  }
  A <- wgrid_operator(obs, c(12, 10), 0.01, mask = c(1, 0, 1), divide_by_n = TRUE, epsilon = 1e-10)
  expect_within(A %*% x, dense_matrix(c(case, list(mask = flags & col(y) != 2))) %*% c(x), 1e-10)
  expect_refusal(wgrid_operator(obs, 8), "type", "^pixsize is missing")
  expect_refusal(wgrid_operator(obs, case$freq, 8, 0.01), "option", "obs, npix, pixsize")
  expect_refusal(wgrid_operator(obs, 8, 0.01, mask = 1:7), "shape", "^mask")
  expect_refusal(wgrid_operator(c(obs, obs), 8, 0.01), "value", "twice")
})

test_that("each Stokes slice has its own flags and weights", {
  stack <- function(...) array(c(...), c(40, 3, ...length()))
  alone <- function(mask, ...) wgrid_operator(replace(obs, "mask", list(mask)), 8, 0.01, ...)
  vis <- stack(y, replace(y, flags, NA), 2 * y)
  wgt <- stack(obs$wgt, 2 * obs$wgt, obs$wgt)
  before <- live_plans()
  A <- alone(stack(flags, !flags, flags))
  expect_identical(live_plans(), before + 2L)
  expect_equal(wgrid_info(A)$samples, c(sum(flags), sum(!flags), sum(flags)))
  images <- wgrid_adjoint(A, vis)
  expect_identical(images[, , 2], wgrid_adjoint(alone(!flags), y))
  expect_identical(wgrid_normal(A, images)[, , 3], wgrid_normal(alone(flags), images[, , 3]))
  expect_within(wgrid_adjoint(wgrid_reweight(A, wgt), vis)[, , 2],
                wgrid_adjoint(alone(!flags, wgt = 2 * obs$wgt), y), 2e-6)
  expect_identical(wgrid_norm(A), max(wgrid_norm(alone(flags)), wgrid_norm(alone(!flags))))
  expect_refusal(wgrid_adjoint(A, y), "shape", "stack of 3")
  expect_refusal(wgrid_reweight(A, wgt[, , 1:2]), "shape", "^wgt has 2 slices")
  expect_identical(alone(stack(flags, flags)) %*% diag(8), alone(flags) %*% diag(8))
})
