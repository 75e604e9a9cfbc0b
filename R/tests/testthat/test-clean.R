sky <- rbind(c(10, -6, 1), c(-14, 9, 0.3))
obs <- wgrid_simulate(antennas = 12, times = 24, noise = 0.1, seed = 1,
                      sources = sky %*% diag(c(2e-3, 2e-3, 1)))
noise <- 0.1 / sqrt(length(obs$vis))
places <- sky[, 1:2] + rep(c(25, 21), each = 2)
img <- wgrid_clean(obs, c(48, 40), 2e-3, auto_threshold = 5)

test_that("CLEAN finds the sources and leaves the noise", {
  expect_s3_class(img, "wgrid_image")
  expect_identical(img$stopped, "auto_threshold")
  expect_equal(img$model[places], sky[, 3], tolerance = 0.02)
  expect_equal(img$restored[places], sky[, 3], tolerance = 0.005)
  expect_equal(img$noise, mad(img$residual), tolerance = 1e-12)
  expect_equal(img$noise / noise, 1, tolerance = 0.25)
  rest <- obs
  rest$vis <- obs$vis - dirty2vis(obs$uvw, obs$freq, img$model, 2e-3, divide_by_n = FALSE,
                                  method = "direct")
  error <- img$residual - wgrid_image(rest, c(48, 40), 2e-3, epsilon = 1e-10)$dirty
  expect_lt(sqrt(sum(error^2) / sum(img$dirty^2)), 1e-6)
})

test_that("a region, scales, a model and bands reach CLEAN", {
  region <- row(img$dirty) > 24
  cube <- wgrid_clean(obs, c(48, 40), 2e-3, region = region, scales = "auto", channels_out = 2)
  expect_identical(dim(cube$restored), c(48L, 40L, 1L, 2L))
  expect_length(cube$noise, 2)
  expect_true(all(cube$model[1:24, , , ] == 0))
  again <- wgrid_clean(obs, c(48, 40), 2e-3, model = cube$model, niter = 0, channels_out = 2)
  expect_identical(again[c("model", "residual")], cube[c("model", "residual")])
  said <- capture_messages(wgrid_clean(obs, 32, 2e-3, niter = 5, verbosity = 1))
  expect_match(paste(said, collapse = ""), "major cycle 1: peak .* model flux .*stopped: niter")
  expect_warning(wgrid_clean(obs, 32, 2e-3, niter = 1, scales = c(0, 100)), "100 pixels")
})

test_that("wgrid_restore does for any model what CLEAN does for its own", {
  plain <- wgrid_image(obs, c(48, 40), 2e-3)
  own <- wgrid_restore(plain, c(img$model), c(img$residual))
  same <- c("dirty", "model", "residual", "restored", "noise", "beam")
  expect_identical(own[same], img[same])
  expect_null(wgrid_restore(img, img$model)$stopped)
})

test_that("wrong options of CLEAN are refused", {
  expect_refusal(wgrid_clean(obs, 16, gain = 0), "value", "^gain")
  expect_refusal(wgrid_clean(obs, 16, region = matrix(NA, 16, 16)), "value", "^region")
  expect_refusal(wgrid_clean(obs, 16, model = diag(3)), "shape", "^model")
  expect_refusal(wgrid_image(obs, 16, niter = 3), "option", "niter")
  expect_refusal(wgrid_restore(img, t(img$model), img$residual), "shape", "model")
  expect_refusal(wgrid_restore(img), "type", "^model")
})
