case <- new_case(epsilon = 1e-9)
x <- random_image(case)
y <- random_vis(case)

expect_as_defined <- function(...) {
  case <- utils::modifyList(case, list(...))
  dense <- dense_matrix(case)
  image <- random_image(case)
  vis <- random_vis(case)
  A <- operator_for(case, warnings = FALSE)
  expect_within(A %*% image, dense %*% c(image), case$epsilon)
  expect_within(t(A) %*% vis, dense_adjoint(dense, vis), case$epsilon)
}

test_that("no rows give a zero image and no visibilities", {
  none <- list(case$uvw[0, ], as.data.frame(case$uvw)[0, ])
  for (uvw in none) {
    A <- wgrid_operator(uvw, case$freq, c(12, 10), 0.01, warnings = FALSE)
    expect_identical(wgrid_adjoint(A, y[0, ]), matrix(0, 12, 10))
    expect_identical(wgrid_forward(A, x), y[0, ])
    expect_identical(dim(A %*% x), c(0L, 1L))
  }
})

test_that("degenerate geometries follow the definition", {
  expect_as_defined(uvw = case$uvw[1, , drop = FALSE])
  expect_as_defined(mask = matrix(FALSE, 40, 3))
  expect_as_defined(wgt = numeric(40))
  expect_as_defined(uvw = cbind(case$uvw[, 1:2], 5))
  expect_as_defined(uvw = 0 * case$uvw)
  expect_as_defined(npix = 1)
  expect_as_defined(npix = c(1, 9))
  expect_as_defined(freq = c(2e9, 1e9, 2e9, 1.1e9))
  expect_as_defined(uvw = case$uvw[1:2, ], freq = seq(1e9, 2e9, length.out = 1e5), npix = 2)
})

test_that("what is inactive may hold anything", {
  mask <- row(y) != 5 & col(y) != 2
  wgt <- 1 * (row(y) != 7)
  clean <- c(case, list(mask = mask, wgt = wgt))
  spoilt <- clean
  spoilt$uvw[c(5, 7), ] <- c(NA, NaN)
  spoilt$wgt[!mask] <- NA
  vis <- replace(y, !mask | wgt == 0, rep_len(c(NA, NaN, Inf), sum(!mask | wgt == 0)))
  expect_identical(adjoint_for(spoilt, vis), adjoint_for(clean, y))
  expect_identical(forward_for(spoilt, x), forward_for(clean, x))
  expect_true(all(forward_for(spoilt, x)[!mask | wgt == 0] == 0))
})

test_that("data are taken as people hold them", {
  whole <- utils::modifyList(case, list(uvw = round(case$uvw), freq = c(1e9, 1.1e9, 1.2e9)))
  counts <- matrix(1:120, 40)
  flags <- counts %% 3 != 0
  expect_same <- function(held, plain) {
    image_of <- function(changes) {
      do.call(vis2dirty, replace(c(whole, list(vis = y)), names(changes), changes))
    }
    expect_within(image_of(held), image_of(plain), 1e-14)
  }
  expect_same(list(vis = Re(y)), list(vis = Re(y) + 0i))
  expect_same(list(vis = counts), list(vis = counts + 0i))
  expect_same(list(vis = 1:120), list(vis = counts + 0i))
  expect_same(list(vis = flags), list(vis = flags + 0i))
  expect_same(list(vis = as.data.frame(y)), list())
  expect_same(list(vis = array(y, c(40, 3, 1))), list())
  expect_same(list(uvw = as.data.frame(whole$uvw)), list())
  expect_same(list(uvw = array(as.integer(whole$uvw), c(40, 3))), list())
  expect_same(list(freq = t(as.integer(whole$freq)), npix = c(12L, 10L)), list())
  expect_same(list(wgt = 1:40), list(wgt = row(y) + 0))
  expect_same(list(wgt = as.data.frame(counts)), list(wgt = counts + 0))
  expect_same(list(mask = 2.5 * flags), list(mask = flags))
  expect_same(list(mask = array(as.raw(flags), dim(y))), list(mask = flags))
  expect_same(list(wgt = NULL, do_wgridding = 1), list())
  expect_identical(forward_for(case, x > 0), forward_for(case, 1 * (x > 0)))
  expect_identical(forward_for(case, as.data.frame(x)), forward_for(case, x))
})

test_that("one channel takes plain vectors, and one row a plain uvw", {
  one <- utils::modifyList(case, list(freq = 1e9, wgt = 1:40, mask = 1:40 > 3))
  expect_within(adjoint_for(one, y[, 1]), dense_adjoint(dense_matrix(one), y[, 1]), 1e-9)
  expect_identical(
    forward_for(case, x, uvw = case$uvw[1, ]), forward_for(case, x, uvw = t(case$uvw[1, ]))
  )
})

test_that("single precision takes very small and very large values", {
  dense <- dense_matrix(case)
  A <- operator_for(case, precision = "single", epsilon = 1e-4)
  for (scale in c(1e-30, 1e30)) {
    expect_within(A %*% (scale * x), scale * dense %*% c(x), 1e-4)
    expect_within(t(A) %*% (scale * y), scale * dense_adjoint(dense, y), 1e-4)
  }
})

test_that("a million samples in one cell meet epsilon in single precision", {
  skip_on_cran()
  one <- utils::modifyList(case, list(uvw = t(case$uvw[1, ]), freq = 1e9))
  crowd <- adjoint_for(one, rep(0.1, 1e6), uvw = one$uvw[rep(1, 1e6), ], precision = "single",
                       epsilon = 1e-5)
  expect_within(crowd, dense_adjoint(dense_matrix(one), 1e5), 1e-5)
})

# R aligns the elements of a short vector to 8 bytes only, which is less than a complex number.
test_that("short arrays work on every route through the core", {
  for (rows in 1:4) {
    for (wgt in list(NULL, 1:rows, 1:rows / 2)) {
      short <- list(uvw = case$uvw[1:rows, , drop = FALSE], freq = c(1e9, 1.1e9), npix = c(3, 5))
      do.call(expect_as_defined, c(short, list(wgt = wgt)))
      do.call(expect_as_defined, c(short, list(wgt = wgt, precision = "single", epsilon = 1e-3)))
    }
  }
})
