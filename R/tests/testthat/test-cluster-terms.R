workers <- new_cluster(min(3, most_workers()))
pair <- workers[1:2]

with_every_term <- function(case) {
  rows <- nrow(case$uvw)
  channels <- length(case$freq)
  c(case, list(
    spectrum = wgrid_spectrum(case$freq, 2), dish = 3, pointing = c(0.01, -0.02),
    beams = array(random_complex(prod(case$npix), 2), c(case$npix, 2)),
    beam_rows = random_complex(rows, 2) * c(seq_len(rows) %% 3 > 0, seq_len(rows) > rows / 2),
    beam_channels = matrix(runif(2 * channels), channels)
  ))
}

# Each slice, against the definition. The second is far too faint for a single.
expect_right <- function(A, dense, epsilon, is_complex = FALSE) {
  faint <- diag(c(1, 1e-60, 1))
  x <- random_complex(ncol(dense), 3) %*% faint
  y <- random_complex(nrow(dense), 3) %*% faint
  seen <- if (is_complex) identity else Re
  adjoint <- function(vis) seen(crossprod(Conj(dense), vis))
  x <- seen(x)
  results <- list(A %*% x, t(A) %*% y, t(A) %*% A %*% x)
  exact <- list(dense %*% x, adjoint(y), adjoint(dense %*% x))
  for (slice in 1:3) {
    for (k in 1:3) {
      expect_within(results[[k]][, slice], exact[[k]][, slice], epsilon * max(1, k - 1))
    }
  }
  terms <- c(Conj(results[[1]][, 1]) * y[, 1], -Conj(x[, 1]) * results[[2]][, 1])
  abs(compensated_sum(Re(terms))) /
    min(norm_of(results[[1]][, 1]) * norm_of(y[, 1]), norm_of(results[[2]][, 1]) * norm_of(x[, 1]))
}

test_that("all the options together keep the promises, with every split", {
  case <- with_every_term(new_case(150, 4, c(20, 18), mask = c(1, 1, 0, 1), wgt = 1:150 / 99))
  dense <- dense_matrix(case)
  settings <- data.frame(
    split = c("auto", "w", "whole_rows", "rows", "w"), epsilon = c(1e-6, 1e-4, 1e-9, 1e-4, 1e-10),
    precision = c("double", "single", "double", "single", "double"),
    complex_image = c(FALSE, TRUE, TRUE, FALSE, TRUE), fft = c("fftw", rep("auto", 4)),
    method = c(rep("gridding", 4), "direct")
  )
  for (setting in split(settings, seq_len(nrow(settings)))) {
    A <- do.call(wgrid_operator, c(case, setting, list(cluster = workers, max_memory = 5e7)))
    gap <- expect_right(A, dense, setting$epsilon, setting$complex_image)
    expect_lt(gap, c(single = 1e-7, double = 1e-15)[[setting$precision]])
  }
})

test_that("stacks have the shapes that they have without a cluster", {
  case <- with_every_term(new_case())
  A <- operator_for(case, cluster = pair, split = "w")
  alone <- operator_for(case)
  for (slices in c(0, 1, 3)) {
    x <- array(runif(240 * slices), c(12, 10, 2, slices))
    y <- array(random_complex(120, slices), c(40, 3, slices))
    expect_equal(wgrid_forward(A, x), wgrid_forward(alone, x), tolerance = 1e-5)
    expect_equal(wgrid_adjoint(A, y), wgrid_adjoint(alone, y), tolerance = 1e-5)
    expect_equal(wgrid_normal(A, x), wgrid_normal(alone, x), tolerance = 1e-5)
  }
  same <- c("rows", "samples", "spectra", "beams", "terms", "complex_image", "normal", "fft")
  expect_identical(wgrid_info(A)[same], wgrid_info(alone)[same])
})

test_that("a value per channel stays so in a part with as many rows as channels, or with one", {
  for (rows in c(8, 2, 4)) {
    case <- new_case(rows, 4, wgt = 1:4, mask = c(TRUE, TRUE, FALSE, TRUE))
    A <- operator_for(case, cluster = pair, split = "rows")
    expect_true(rows == 4 || all(wgrid_info(A)$cluster$parts$rows == rows / 2))
    expect_right(A, dense_matrix(case), 1e-6)
    case$wgt <- 4:1
    expect_right(wgrid_reweight(A, 4:1), dense_matrix(case), 1e-6)
  }
})

test_that("reweighted operators stay on the workers, outlive their parents, and can be saved", {
  gc()
  case <- with_every_term(new_case(wgt = rep(0:3, 10)))
  A <- operator_for(case, cluster = pair, split = "w")
  weights <- matrix(runif(120) * (1:120 %% 7 > 0), 40)
  B <- wgrid_reweight(A, weights)
  C <- wgrid_reweight(B, NULL)
  expect_right(A, dense_matrix(case), 1e-6)
  expect_identical(plans_on(pair), c(3L, 3L))
  rm(A)
  gc()
  expect_identical(plans_on(pair), c(2L, 2L))
  case$mask <- case$wgt != 0 & weights != 0
  for (wgt in list(weights, 1)) {
    case$wgt <- wgt
    expect_right(B, dense_matrix(case), 1e-6)
    expect_right(unserialize(serialize(B, NULL)), dense_matrix(case), 1e-6)
    expect_identical(nrow(wgrid_info(B)$cluster$parts), 2L)
    B <- C
  }
})

test_that("an observation's operator, the algebra and the convolution work on a cluster", {
  case <- new_case(200, 3, mask = matrix(runif(600) > 0.2, 200), divide_by_n = FALSE)
  dense <- dense_matrix(case)
  obs <- c(case[c("uvw", "freq", "mask")], list(vis = random_vis(case)))
  for (split in c("w", "whole_rows", "rows")) {
    A <- wgrid_operator(obs, case$npix, case$pixsize, cluster = pair, split = split,
                        normal = "convolution")
    expect_identical(wgrid_info(A)$normal, "convolution")
    expect_right(A, dense, 1e-6)
  }
  expect_right(rbind(A, 2 * A), rbind(dense, 2 * dense), 1e-6)
})

test_that("errors in the new options are those of one plan, with the whole's rows", {
  case <- with_every_term(new_case())
  expect_same_error <- function(call) {
    message_on <- function(cluster) tryCatch(call(cluster), wgrid_error = conditionMessage)
    expected <- message_on(NULL)
    expect_type(expected, "character")
    expect_identical(message_on(workers), expected)
  }
  for (change in list(
    list(beam_rows = replace(case$beam_rows, 77, NA)), list(beam_rows = case$beam_rows[-1, ]),
    list(spectrum = replace(case$spectrum, 5, Inf)), list(beams = replace(case$beams, 200, NaN)),
    list(wgt = c(1, NA, 1)), list(dish = -1), list(fft = "quick"),
    list(normal = "convolution", method = "direct")
  )) {
    expect_same_error(function(cluster) {
      do.call(wgrid_operator, c(utils::modifyList(case, change), list(cluster = cluster)))
    })
  }
  y <- array(random_complex(120, 3), c(40, 3, 3))
  for (call in list(
    function(A) wgrid_adjoint(A, replace(y, c(159, 241), NaN)),
    function(A) wgrid_forward(A, replace(array(1, c(12, 10, 2, 3)), 700, Inf)),
    function(A) wgrid_forward(A, array(1i, c(12, 10, 2))),
    function(A) wgrid_reweight(A, replace(Re(y[, , 1]), c(38, 79), NA)),
    function(A) wgrid_reweight(A, 1:7), function(A) wgrid_reweight(A, y[, , 1])
  )) {
    expect_same_error(function(cluster) call(operator_for(case, cluster = cluster, split = "w")))
  }
})

end_cluster(workers)
