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
