case <- new_case(500, 4, 32, 0.004, wgt = 1:500)
x <- random_image(case)
A <- operator_for(case)

test_that("an operator survives saveRDS and readRDS, and holds its inputs once", {
  file <- tempfile()
  saveRDS(list(A, t(A)), file, compress = FALSE)
  expect_lt(file.size(file), 1.2 * length(serialize(case, NULL)))
  both <- readRDS(file)
  expect_identical(dim(both[[1]]), dim(A))
  expect_identical(both[[1]] %*% x, A %*% x)
  expect_identical(both[[2]] %*% both[[1]] %*% x, t(A) %*% A %*% x)
})

test_that("a file of each saved format still gives its operator", {
  vis <- random_vis(saved_problem)
  for (format in seq_len(A@format)) {
    adjoint <- readRDS(test_path("saved", sprintf("adjoint-%d.rds", format)))
    expect_within(adjoint %*% vis, dense_adjoint(dense_matrix(saved_problem), vis), 1e-9)
  }
})

test_that("an operator of format 1 takes stacks, other weights and the algebra", {
  old <- t(readRDS(test_path("saved", "adjoint-1.rds")))
  weights <- utils::modifyList(saved_problem, list(wgt = 3:1))
  expect_within(as.matrix(2 * wgrid_reweight(old, 3:1)), 2 * dense_matrix(weights), 1e-9)
})

test_that("a saved expression with every option still gives its operator", {
  G <- dense_matrix(saved_problem)
  terms <- dense_matrix(utils::modifyList(saved_terms, list(wgt = c(2, 3))))
  M <- cbind(rbind(2i * Conj(G), (Re(crossprod(Conj(G), G)) + diag(1:30))[, 30:1]),
             diag(1, 36, 6) %*% terms)
  x <- c(runif(30), random_complex(60))
  for (format in 2:A@format) {
    B <- readRDS(test_path("saved", sprintf("expression-%d.rds", format)))
    expect_within(B %*% x, M %*% x, 1e-8)
  }
})

test_that("a format from a later release is refused", {
  A@format <- A@format + 1L
  expect_refusal(A %*% x, "value", "newer wgrid")
})

test_that("a cluster worker uses an operator without loading the package by hand", {
  skip_on_cran()
  cluster <- parallel::makeCluster(1)
  on.exit(parallel::stopCluster(cluster))
  parallel::clusterCall(cluster, eval, call(".libPaths", .libPaths()))
  work <- local(function(A, x) t(A) %*% (A %*% x), globalenv())
  expect_identical(parallel::clusterCall(cluster, work, A, x)[[1]], work(A, x))
})
