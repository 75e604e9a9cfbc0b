expect_accurate <- function(case, image = random_image(case), dense = dense_matrix(case)) {
  vis <- random_vis(case)
  label <- paste("the error of", deparse1(case[setdiff(names(case), c("uvw", "wgt", "mask"))]))
  expect_within(forward_for(case, image), dense %*% c(image), case$epsilon, label)
  expect_within(adjoint_for(case, vis), dense_adjoint(dense, vis), case$epsilon, label)
}

epsilons <- list(single = 10^-(1:5), double = c(10^-(1:12), 2e-13))

test_that("every epsilon is met in both precisions, with and without w", {
  for (do_wgridding in c(TRUE, FALSE)) {
    case <- new_case(150, 3, 32, 0.008, do_wgridding = do_wgridding)
    dense <- dense_matrix(case)
    for (precision in names(epsilons)) {
      for (epsilon in epsilons[[precision]]) {
        expect_accurate(c(case, precision = precision, epsilon = epsilon), dense = dense)
      }
    }
  }
})

test_that("random geometries meet epsilon", {
  coin <- function() runif(1) < 0.5
  for (seed in 1:40) {
    set.seed(seed)
    rows <- sample(30:60, 1)
    channels <- sample(c(1, 2, 7), 1)
    npix <- sample(5:33, 2)
    single <- coin()
    case <- new_case(rows, channels, npix, runif(2, 0.05, 0.7) / npix, seed = seed)
    case <- c(case, list(
      precision = if (single) "single" else "double", epsilon = 10^-runif(1, 2, 11 - 6 * single),
      center = runif(2, -0.3, 0.3) * coin(), flip_u = coin(), flip_v = coin(), flip_w = coin(),
      do_wgridding = coin() || coin(), divide_by_n = coin(), kernel = sample(c("optimal", "es"), 1),
      wgt = runif(rows * sample(c(1, channels), 1), 0.1, 2),
      mask = matrix(runif(rows * channels) < 0.8, rows)
    ))
    expect_accurate(case)
  }
})

test_that("a bright corner pixel meets epsilon", {
  for (epsilon in c(1e-3, 1e-7, 1e-11)) {
    case <- new_case(200, 2, c(31, 24), 0.015, epsilon = epsilon)
    expect_accurate(case, replace(random_image(case), 1, 1e6))
  }
})

test_that("a field past the horizon meets epsilon, and is 0 beyond it", {
  for (divide_by_n in c(TRUE, FALSE)) {
    case <- new_case(80, 2, c(24, 21), 0.097, epsilon = 1e-8, divide_by_n = divide_by_n)
    expect_accurate(case)
    expect_identical(adjoint_for(case, random_vis(case))[1, ], numeric(21))
  }
})

test_that("the direct method is the definition", {
  expect_accurate(new_case(method = "direct", epsilon = 2e-13, center = c(0.2, 0.1)))
})

test_that("the paper's set-up is adjoint to rounding", {
  skip_on_cran()
  pixsize <- 15 * pi / 180 / 512
  modes <- rbind(
    data.frame(precision = "single", epsilon = epsilons$single, bound = 1e-7),
    data.frame(precision = "double", epsilon = epsilons$double, bound = 1e-15)
  )
  modes <- merge(modes, data.frame(do_wgridding = c(TRUE, FALSE, FALSE)))
  for (seed in seq_len(nrow(modes))) {
    set.seed(seed)
    mode <- as.list(modes[seed, ])
    uvw <- matrix(runif(3000, -0.5, 0.5), ncol = 3) * 0.299792458 / pixsize
    case <- c(list(uvw = uvw, freq = 1e9, npix = 512, pixsize = pixsize), mode)
    A <- operator_for(case, bound = NULL)
    x <- random_image(case)
    y <- random_vis(case)
    forward <- wgrid_forward(A, x)
    adjoint <- wgrid_adjoint(A, y)
    gap <- compensated_sum(c(Re(forward) * Re(y), Im(forward) * Im(y), -adjoint * x))
    scale <- min(norm_of(y) * norm_of(forward), norm_of(x) * norm_of(adjoint))
    expect_lt(abs(gap) / scale, mode$bound, label = deparse1(mode))
  }
})

test_that("any number of threads gives the same bits", {
  case <- new_case(3000, 8, 48, 0.004)
  x <- random_image(case)
  y <- random_vis(case)
  expect_identical(forward_for(case, x, nthreads = 1), forward_for(case, x, nthreads = 2))
  expect_identical(adjoint_for(case, y, nthreads = 1), adjoint_for(case, y, nthreads = 2))
})
