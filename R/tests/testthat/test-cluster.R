workers <- new_cluster(most_workers())
pair <- workers[1:2]
case <- new_case(wgt = 1:40 / 20, epsilon = 1e-10)
dense <- dense_matrix(case)
x <- random_image(case)
y <- random_vis(case)

test_that("1, 2, 3 and 5 workers meet epsilon, and keep the adjointness promise", {
  wide <- new_case(400, 3, c(36, 30), 0.02, mask = matrix(1:1200 %% 7 != 0, 400))
  wide$wgt <- matrix(runif(1200, 0.5, 2), 400)
  exact <- dense_matrix(wide)
  image <- random_image(wide)
  vis <- random_vis(wide)
  settings <- data.frame(
    split = c("auto", "w", "w", "whole_rows", "rows"), epsilon = c(1e-6, 1e-11, 1e-4, 1e-3, 1e-8),
    precision = c("double", "double", "single", "single", "double")
  )
  for (count in intersect(c(1, 2, 3, 5), seq_along(workers))) {
    for (setting in split(settings, seq_len(nrow(settings)))) {
      A <- do.call(wgrid_operator, c(wide, setting, list(cluster = workers[seq_len(count)])))
      forward <- wgrid_forward(A, image)
      adjoint <- wgrid_adjoint(A, vis)
      expect_within(forward, exact %*% c(image), setting$epsilon)
      expect_within(adjoint, dense_adjoint(exact, vis), setting$epsilon)
      expect_within(
        wgrid_normal(A, image), dense_adjoint(exact, exact %*% c(image)), 2 * setting$epsilon
      )
      gap <- compensated_sum(c(Re(forward) * Re(vis), Im(forward) * Im(vis), -adjoint * image))
      scale <- min(norm_of(forward) * norm_of(vis), norm_of(adjoint) * norm_of(image))
      expect_lt(abs(gap) / scale, c(single = 1e-7, double = 1e-15)[[setting$precision]])
      expect_true(setting$split == "auto" || nrow(wgrid_info(A)$cluster$parts) == count)
    }
  }
})

test_that("it has the methods of any other operator", {
  A <- operator_for(case, cluster = pair, split = "w")
  alone <- operator_for(case)
  expect_identical(dim(t(A)), dim(t(alone)))
  for (shaped in list(identity, c, matrix)) {
    expect_equal(wgrid_normal(A, shaped(x)), wgrid_normal(alone, shaped(x)))
    expect_equal(wgrid_adjoint(A, shaped(y)), wgrid_adjoint(alone, y))
    expect_equal(A %*% shaped(x), alone %*% x)
  }
  expect_identical(t(A) %*% A %*% x, matrix(wgrid_normal(A, x)))
  expect_equal(t(A) %*% (Re(y) > 0), t(alone) %*% (Re(y) > 0))
  info <- wgrid_info(A)
  same <- c("rows", "channels", "npix", "pixsize", "epsilon", "precision", "method", "samples")
  expect_identical(info[same], wgrid_info(alone)[same])
  expect_identical(names(info), c(names(wgrid_info(alone)), "cluster"))
  expect_gte(info$time$total, max(info$cluster$parts$seconds))
  expect_output(print(A), "120 x 120.*2 worker\\(s\\), split by w")
  expect_match(
    capture_messages(operator_for(case, cluster = pair, split = "w", verbosity = 1)),
    "^worker [12] \\(localhost\\): plan"
  )
})

test_that("each worker holds only its rows, until the operator goes", {
  gc()
  A <- operator_for(case, cluster = pair, split = "rows", nthreads = 1)
  held <- on_workers(pair, eapply(asNamespace("wgrid")$held_parts, function(b) b$problem$uvw[, 1]))
  expect_identical(unname(held), case$uvw[, 1])
  B <- t(A)
  rm(A)
  gc()
  expect_identical(plans_on(pair), c(1L, 1L))
  rm(B)
  gc()
  expect_identical(plans_on(pair), c(0L, 0L))
})

test_that("there may be more workers than rows, or no active row", {
  for (rows in 0:2) {
    few <- new_case(rows, mask = matrix(TRUE, rows, 3), wgt = seq_len(rows))
    A <- operator_for(few, cluster = workers)
    expect_equal(A %*% x, operator_for(few) %*% x, tolerance = 1e-5)
    expect_equal(wgrid_normal(A, x), wgrid_normal(operator_for(few), x), tolerance = 1e-5)
  }
  A <- operator_for(case, mask = matrix(FALSE, 40, 3), cluster = workers)
  expect_identical(wgrid_adjoint(A, y * NA), 0 * x)
  expect_identical(wgrid_forward(A, x), matrix(0i, 40, 3))
})

test_that("uvw, wgt and mask may have any of their shapes", {
  mask <- matrix(1:120 %% 5 / 10, 40)
  for (change in list(
    list(wgt = t(case$wgt), mask = c(mask)), list(wgt = 1:120, mask = array(mask, c(40, 3, 1))),
    list(uvw = as.data.frame(case$uvw), mask = t(c(mask))), list(uvw = case$uvw[1, ], wgt = 1:3),
    list(w_range = c(5, 30), flip_w = TRUE), list(do_wgridding = FALSE)
  )) {
    changed <- utils::modifyList(case, change)
    expect_equal(operator_for(changed, cluster = pair) %*% x, operator_for(changed) %*% x)
  }
})

test_that("single precision takes magnitudes that a single cannot hold", {
  for (scales in list(c(1e60, 1), c(1e-60, 1), c(1, 1e30), c(1, 1e-30), c(0, 1))) {
    A <- operator_for(
      case, cluster = pair, precision = "single", epsilon = 1e-4, wgt = case$wgt * scales[2]
    )
    exact <- dense * scales[2]
    expect_within(t(A) %*% (y * scales[1]), dense_adjoint(exact, y * scales[1]), 1e-4)
    expect_within(
      wgrid_normal(A, x * scales[1]), dense_adjoint(exact, exact %*% c(x * scales[1])), 2e-4
    )
  }
})

outcome <- function(call) {
  tryCatch({
    call
    NULL
  }, condition = function(condition) list(class(condition), conditionMessage(condition)))
}

test_that("bad input gives the same condition as without a cluster, and leaks nothing", {
  gc()
  for (change in list(
    list(uvw = replace(case$uvw, 77, NA)), list(uvw = t(case$uvw)), list(freq = c(1e9, -1, 1e9)),
    list(uvw = replace(case$uvw, 119, 1e12)), list(wgt = replace(case$wgt, 33, Inf)),
    list(mask = 1:7), list(npix = 0), list(epsilon = 1e-20), list(epsilom = 1), list(nthreads = -1),
    list(method = "guess"), list(verbosity = "high"), list(sigma = c(1.01, 1.02)),
    list(freq = case$freq / 1e6), list(wgt = "heavy")
  )) {
    changed <- utils::modifyList(case, change)
    expected <- outcome(operator_for(changed))
    expect_match(expected[[1]][1], "^wgrid_")
    expect_identical(outcome(operator_for(changed, cluster = workers)), expected)
  }
  expect_refusal(operator_for(case, cluster = pair, max_memory = 10), "memory", "^max_memory")
  expect_identical(plans_on(workers), integer(length(workers)))
  expect_refusal(operator_for(case, cluster = 2), "type", "^cluster")
  expect_refusal(operator_for(case, cluster = workers[c(1, 1)]), "value", "^cluster")
  expect_refusal(operator_for(case, cluster = pair, split = "u"), "value", "^split")
})

test_that("errors in applying it count the caller's rows, and leave it good", {
  A <- operator_for(case, cluster = workers, split = "w")
  alone <- operator_for(case)
  expected <- A %*% x
  bad_vis <- lapply(list(38, 120, c(17, 55, 93, 119), 1:120), function(at) replace(y, at, NaN))
  for (vis in c(bad_vis, list(t(y), y[-1], "vis", NULL, list(1), array(y, c(20, 3, 2))))) {
    expect_match(outcome(wgrid_adjoint(A, vis))[[1]][1], "^wgrid_error")
    expect_identical(outcome(wgrid_adjoint(A, vis)), outcome(wgrid_adjoint(alone, vis)))
  }
  for (image in list(replace(x, 50, Inf), t(x), x + 1i, x[-1], factor(x))) {
    expect_match(outcome(A %*% image)[[1]][1], "^wgrid_error")
    expect_identical(outcome(A %*% image), outcome(alone %*% image))
    expect_identical(outcome(wgrid_normal(A, image)), outcome(wgrid_normal(alone, image)))
  }
  expect_identical(A %*% x, expected)
})

test_that("a saved or forked copy works alone", {
  A <- operator_for(case, cluster = pair, split = "w")
  file <- tempfile()
  saveRDS(A, file)
  copy <- readRDS(file)
  expected <- operator_for(case) %*% x
  expect_identical(copy@format, 2L)
  expect_identical(copy %*% x, expected)
  expect_null(wgrid_info(copy)$cluster)
  expect_identical(parallel::mccollect(parallel::mcparallel(A %*% x))[[1]], expected)
  rm(copy)
  gc()
  expect_within(A %*% x, dense %*% c(x), 1e-10)
})

test_that("replies that other code left unread are not taken for results", {
  A <- operator_for(case, cluster = pair, split = "w")
  expected <- A %*% x
  asNamespace("parallel")$sendCall(pair[[2]], numeric, list(1e6))
  asNamespace("parallel")$sendCall(pair[[2]], stop, list("stale"))
  expect_identical(A %*% x, expected)
  expect_identical(on_workers(pair, 7), c(7, 7))
})

end_cluster(workers)

test_that("a cluster of forks works too", {
  forks <- parallel::makeForkCluster(2)
  on.exit(end_cluster(forks))
  expect_within(operator_for(case, cluster = forks, split = "w") %*% x, dense %*% c(x), 1e-10)
})
