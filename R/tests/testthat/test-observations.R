# Three slices that differ in their values, weights and flags.
polarised <- function(...) {
  obs <- wgrid_simulate(antennas = 5, times = 3, ...)
  shape <- c(dim(obs$vis), 3)
  obs$vis <- outer(obs$vis, c(1, 0.2, -0.1))
  obs$wgt <- array(seq_len(prod(shape)) + 0.5, shape)
  obs$mask <- array(seq_len(prod(shape)) %% 7 != 0, shape)
  obs$stokes <- c("I", "Q", "V")
  obs
}

test_that("a selection is what indexing gives", {
  obs <- polarised()
  rows <- obs$antenna1 > 1 & obs$time > min(obs$time)
  part <- wgrid_select(obs, antennas = 2:5, time = c(median(obs$time), Inf), channels = c(4, 1),
                       stokes = c("V", "I"))
  expect_s3_class(part, "wgrid_observation")
  for (name in c("vis", "wgt", "mask")) {
    expect_identical(part[[name]], obs[[name]][rows, c(4, 1), c(3, 1)])
  }
  expect_identical(part$stokes, c("V", "I"))
  expect_identical(part$antenna2, obs$antenna2[rows])
  expect_identical(wgrid_select(obs, rows = rows, channels = 2, stokes = "Q")$vis,
                   matrix(obs$vis[rows, 2, 2]))
  obs$object <- "\u5929\u9a6c"
  expect_identical(wgrid_select(obs), obs)
  expect_warning(wgrid_select(obs, time = c(0, 1)), "no row", class = "wgrid_warning")
  expect_refusal(wgrid_select(obs, rows = -1), "value", "^rows is -1")
  expect_refusal(wgrid_select(obs, rows = c(TRUE, TRUE)), "shape", "^rows")
  expect_output(print(obs), "30 x 4 x 3 .*309 unflagged.*Stokes +I, Q, V")
})

test_that("a join flags each row outside its own band", {
  low <- polarised(band = c(1e8, 1.2e8))
  high <- polarised(freq = 2e8)
  both <- do.call(wgrid_join, list(low = low, high = high, nthreads = 1))
  expect_identical(both$freq, c(low$freq, 2e8))
  expect_identical(both$vis[1:30, 1:4, ], low$vis)
  expect_identical(both$mask[31:60, 5, , drop = FALSE], high$mask)
  expect_false(any(both$mask[1:30, 5, ], both$mask[31:60, 1:4, ]))
  expect_refusal(wgrid_join(low, polarised(ra = 0.1)), "value", "wgrid_rephase")
  expect_refusal(wgrid_join(low, "high"), "type", "^in observation 2, obs is of type character")
  expect_refusal(wgrid_join(), "type", "missing")
})

test_that("a malformed record is refused", {
  obs <- polarised()
  expect_refusal(wgrid_image(c(obs, obs)), "value", "uvw twice.*wgrid_join")
  img <- wgrid_image(obs, 8)
  expect_refusal(wgrid_radec(c(img, img), 0, 0), "value", "dirty twice")
  expect_refusal(wgrid_select(replace(obs, "stokes", "I")), "shape", "3 slices.*obs\\$stokes")
  turned <- replace(obs, "vis", list(aperm(obs$vis, c(1, 3, 2))))
  expect_refusal(wgrid_select(turned), "shape", "vis")
  obs$mask[5] <- NA
  expect_refusal(wgrid_select(obs), "value", "obs.mask")
})

test_that("an observation of the first release is one slice without a name", {
  obs <- wgrid_simulate(antennas = 5, times = 3)
  old <- structure(obs[1:13], class = class(obs))
  expect_identical(wgrid_select(old), old)
  expect_identical(wgrid_join(old, obs)$vis, rbind(obs$vis, obs$vis))
  expect_equal(wgrid_predict(old, sources = c(0, 0, 2))$vis, obs$vis * 0 + 2)
  expect_output(print(old), "120 unflagged")
  noted <- c(old, list(antennas = letters, specsys = 1:3, channel_width = list()))
  expect_identical(wgrid_select(noted), old)
})

test_that("a source that is made the phase centre has no phase", {
  obs <- polarised(sources = c(0.3, -0.2, 1), ra = 6.2)
  position <- wgrid_radec(obs, 0.3, -0.2)
  expect_equal(wgrid_lm(obs, position), cbind(0.3, -0.2), tolerance = 1e-14)
  moved <- wgrid_rephase(obs, position[1], position[2])
  expect_equal(moved$vis, outer(matrix(1 + 0i, 30, 4), c(1, 0.2, -0.1)), tolerance = 1e-11)
  expect_equal(moved$uvw, wgrid_rephase(moved, position[1], position[2])$uvw, tolerance = 1e-14)
  expect_identical(moved$wgt, obs$wgt)
  expect_identical(dim(wgrid_radec(obs, 1:3 / 10, 0)), c(3L, 2L))
  expect_refusal(wgrid_lm(obs, 1:3, 1:2), "shape", "^dec has 2")
  expect_refusal(wgrid_lm(obs["uvw"], 0, 0), "type", "^x\\$ra")
})

test_that("the two files of UV Ceti are one sky", {
  skip_without_cfitsio()
  read <- function(name) wgrid_read_uvfits(data_file("uvfits", name), ignore_flags = TRUE)
  first <- read("mwa_uvceti.uvfits")
  second <- read("mwa_uvceti_rephased.uvfits")
  lm <- wgrid_lm(second, wgrid_radec(first, -0.07808, 0.04448))
  expect_equal(c(lm), c(0.33150, 0.02817), tolerance = 1e-3)
  both <- wgrid_join(second, wgrid_rephase(first, second$ra, second$dec))
  expect_identical(dim(both$vis), c(10920L, 11L))
  peak <- wgrid_image(both, 1, 1e-4, center = c(lm), divide_by_n = FALSE)$dirty
  expect_equal(c(peak), 16.67, tolerance = 3e-3)
})

test_that("a prediction follows the equation, slice by slice", {
  obs <- polarised()
  obs$note <- "kept"
  cube <- array(sin(1:120), c(5, 4, 2, 3))
  spectrum <- cbind(1, obs$freq / 150e6 - 1)
  model <- wgrid_predict(obs, image = cube, pixsize = 0.02, spectrum = spectrum)
  expect_identical(model[names(obs) != "vis"], obs[names(obs) != "vis"])
  dense <- dense_matrix(list(uvw = obs$uvw, freq = obs$freq, npix = c(5, 4), pixsize = 0.02,
                             divide_by_n = FALSE))
  layers <- dense %*% matrix(cube, 20)
  exact <- layers[, c(1, 3, 5)] + layers[, c(2, 4, 6)] * rep(spectrum[, 2], each = 30)
  expect_within(c(model$vis), c(exact), 1e-10)
  expect_refusal(wgrid_predict(obs, image = cube, pixsize = 0.02), "shape", "6 slices")
  expect_refusal(wgrid_simulate(image = cube, pixsize = 0.02), "shape", "^image has 4 dimensions")
})

test_that("a simulation has spectra, a dish and its antennas' places", {
  obs <- wgrid_simulate(antennas = rbind(0, c(0, 0, 100)), times = 1, latitude = 0, dec = 0,
                        sources = c(0.1, 0, 2, -1), reference = 1e8, dish = 10)
  x <- pi * 10 * 0.1 * obs$freq / 299792458
  expect_equal(c(Mod(obs$vis)), 2e8 / obs$freq * (2 * besselJ(x, 1) / x)^2, tolerance = 1e-12)
  expect_equal(obs$antennas, cbind(6378137 + c(0, 100), 0, 0))
})

test_that("a cube and a crop come back from their FITS files", {
  skip_without_cfitsio()
  file <- tempfile()
  on.exit(unlink(file))
  img <- wgrid_image(polarised(channels = 5), c(9, 6), 2e-3, channels_out = 3)
  back <- wgrid_read_fits(wgrid_write_fits(file, img))
  same <- c("dirty", "stokes", "freq", "bandwidth", "l", "m", "time", "object")
  expect_equal(back[same], img[same], tolerance = 1e-14)
  expect_equal(back$beam, img$beam, tolerance = 1e-6)
  expect_output(print(back), "9 x 6 pixels.*I, Q, V.*in 3 bands")
  img <- wgrid_image(wgrid_simulate(times = 4, sources = c(0.02, -0.01, 1)), 32, 2e-3)
  img$model <- c(img$dirty[20:31, 3:14])
  expect_refusal(wgrid_write_fits(file, img, what = "model"), "shape", "^model is 144 x 1")
  img[c("l", "m")] <- list(img$l[20:31], img$m[3:14])
  fits <- read_fits(wgrid_write_fits(file, img, what = "model", overwrite = TRUE))
  peak <- arrayInd(which.max(fits$pixels), dim(fits$pixels))
  expect_equal(sky_position(fits, peak), c(wgrid_radec(img, 0.02, -0.01)) * 180 / pi)
  expect_identical(wgrid_read_fits(file)$model, matrix(img$model, 12))
})

test_that("fitsverify finds no fault in a cube with tables", {
  skip_without_cfitsio()
  skip_if_not(nzchar(Sys.which("fitsverify")), "needs fitsverify")
  file <- tempfile()
  on.exit(unlink(file))
  img <- wgrid_image(polarised(freq = c(1, 1.01, 1.02, 1.03, 2, 2.01) * 1e8), 8, channels_out = 3)
  wgrid_write_fits(file, img)
  expect_match(system2("fitsverify", c("-q", shQuote(file)), stdout = TRUE), "verification OK")
})
