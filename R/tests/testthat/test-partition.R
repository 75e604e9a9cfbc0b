case <- new_case(mask = matrix(1:120 %% 40 != 7 & 1:120 %% 11 != 0, 40))
parts_for <- function(...) do.call(wgrid_partition, c(case, list(...)))

test_that("the parts add up to the direct sum", {
  x <- random_image(case)
  for (split in c("auto", "w", "whole_rows", "rows")) {
    for (count in c(1, 3, 50)) {
      parts <- parts_for(count = count, split = split)
      expect_identical(parts$split == split, split != "auto")
      expect_equal(dim(cbind(parts$w_range, parts$cost, parts$memory)), c(count, 4))
      expect_identical(which(parts$first == 0), 7L)
      vis <- matrix(0i, 40, 3)
      for (p in seq_len(count)) {
        own <- parts$first <= p & p <= parts$last
        vis[own, ] <- vis[own, ] + forward_for(
          case, x, uvw = case$uvw[own, , drop = FALSE], mask = case$mask[own, , drop = FALSE],
          w_range = parts$w_range[p, ]
        )
      }
      expect_within(vis, dense_matrix(case) %*% c(x), 1e-6)
    }
  }
})

test_that("an observation stands for uvw, freq and the flags of all its slices", {
  halves <- c(case$mask & 1:40 <= 20, case$mask & 1:40 > 20)
  obs <- c(case[c("uvw", "freq")], list(mask = array(halves, c(40, 3, 2))))
  expected <- parts_for(count = 3, split = "w")
  expect_identical(wgrid_partition(obs, case$npix, case$pixsize, 3, split = "w"), expected)
  expect_identical(wgrid_partition(obs, case$pixsize, 3, npix = case$npix, split = "w"), expected)
  expect_refusal(wgrid_partition(obs, case$npix, case$pixsize), "type", "count")
})

test_that("a wrong count or split is refused", {
  expect_refusal(parts_for(), "type", "^count is missing")
  for (count in list("2", NULL, 2:3, 2i, list(2))) {
    expect_refusal(parts_for(count = count), "type", "^count")
  }
  for (count in c(0, -1, 1.5, NA, Inf, 65537)) {
    expect_error(parts_for(count = count), "count.* is ", class = "wgrid_error")
  }
  expect_refusal(parts_for(count = 2, split = "columns"), "value", "^split")
  expect_refusal(parts_for(count = 2, splot = "w"), "option", "did you mean \"split\"")
})
