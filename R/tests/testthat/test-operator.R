case <- new_case(wgt = 1:40 / 20, epsilon = 1e-10)
dense <- dense_matrix(case)
x <- random_image(case)
y <- random_vis(case)
A <- operator_for(case)

test_that("the named calls take the shaped array, a column or a vector", {
  for (shaped in list(identity, c, function(z) matrix(z))) {
    forward <- wgrid_forward(A, shaped(x))
    adjoint <- wgrid_adjoint(A, shaped(y))
    normal <- wgrid_normal(A, shaped(x))
    expect_identical(lapply(list(forward, adjoint), dim), list(dim(y), dim(x)))
    expect_identical(dim(normal), dim(shaped(x)))
    expect_within(forward, dense %*% c(x), 1e-10)
    expect_within(adjoint, dense_adjoint(dense, y), 1e-10)
    expect_within(normal, dense_adjoint(dense, dense %*% c(x)), 2e-10)
  }
})

test_that("it acts as a matrix, and products are columns", {
  tall <- operator_for(case, npix = c(4, 5))
  expect_identical(dim(tall), c(120L, 20L))
  expect_identical(dim(t(tall)), c(20L, 120L))
  expect_identical(dim(t(tall) %*% tall), c(20L, 20L))
  expect_identical(A %*% x, matrix(wgrid_forward(A, x)))
  expect_identical(t(t(A)) %*% c(x), A %*% x)
  expect_identical(t(A) %*% y, matrix(wgrid_adjoint(A, y)))
  expect_identical(t(A) %*% A %*% x, matrix(wgrid_normal(A, x)))
})

test_that("the named calls apply a transposed operator as it stands", {
  expect_identical(wgrid_forward(t(A), y), wgrid_adjoint(A, y))
  expect_identical(wgrid_adjoint(t(A), x), wgrid_forward(A, x))
  expect_within(wgrid_normal(t(A), y), dense %*% dense_adjoint(dense, y), 2e-10)
})

test_that("only an operator is taken for one", {
  expect_refusal(wgrid_forward(dense, x), "type", "^A is of class matrix")
})

test_that("wgrid_info nests the times, and print sums the plan up", {
  wgrid_forward(A, x)
  info <- wgrid_info(A)
  expect_identical(info[c("rows", "npix", "precision")],
                   list(rows = 40, npix = c(12, 10), precision = "double"))
  expect_true(all(c("grid", "support", "sigma", "planes", "isa", "nthreads") %in% names(info)))
  expect_gt(info$memory, 0)
  expect_gt(info$time$total, 0)
  expect_output(print(A), "120 x 120, image to visibilities.*12 x 10 pixels of 34.38 arcmin")
  expect_output(methods::show(t(A)), "the adjoint")
})

test_that("the paper's calls are the one-shot calls", {
  mask <- case$mask <- Re(y) > -0.3
  case$pixsize <- c(0.01, 0.02)
  for (w in c(TRUE, FALSE)) {
    expect_identical(
      ms2dirty(case$uvw, case$freq, y, case$wgt, 12, 10, 0.01, 0.02, 0, 0, 1e-10, w, 1, 0, mask),
      adjoint_for(case, y, do_wgridding = w)
    )
    expect_identical(
      dirty2ms(case$uvw, case$freq, x, NULL, 0.01, 0.02, NULL, NULL, 1e-10, w, 1, 0, NULL),
      forward_for(case, x, do_wgridding = w, wgt = NULL, mask = NULL)
    )
  }
})

test_that("later changes to its inputs do not reach an operator", {
  uvw <- case$uvw + 0
  freq <- case$freq + 0
  wgt <- case$wgt + 0
  mask <- matrix(TRUE, 40, 3)
  B <- wgrid_operator(uvw, freq, c(12, 10), 0.01, wgt = wgt, mask = mask, epsilon = 1e-10)
  uvw[] <- 1e9
  freq[1] <- -1
  wgt[2] <- NA
  mask[3] <- FALSE
  expect_identical(B %*% x, A %*% x)
  rm(uvw, freq, wgt, mask)
  gc()
  expect_identical(t(B) %*% y, t(A) %*% y)
})

test_that("an input that R wraps, and later moves, is followed", {
  values <- c(case$uvw)
  uvw <- structure(values, dim = c(40, 3)) # R wraps a shared vector to give it attributes
  B <- operator_for(case, uvw = uvw)
  rowSums(uvw) # which asks for a writable pointer
  values[] <- 0
  expect_identical(B %*% x, A %*% x)
})

test_that("no call changes its inputs", {
  before <- serialize(list(case, x, y), NULL)
  adjoint_for(case, y, flip_u = TRUE, precision = "single", epsilon = 1e-3)
  forward_for(case, x, flip_w = TRUE)
  wgrid_normal(A, x)
  expect_identical(serialize(list(case, x, y), NULL), before)
})
