small <- function(...) wgrid_simulate(antennas = 10, times = 12, ...)
obs <- small()
img <- wgrid_image(obs, c(48, 40), 2e-3)

test_that("observations and images have the documented members", {
  expect_identical(names(obs)[1:13], c(
    "uvw", "freq", "vis", "wgt", "mask", "ra", "dec", "equinox", "time", "antenna1", "antenna2",
    "telescope", "object"
  ))
  expect_identical(lapply(obs[c("uvw", "vis", "freq", "time")], dim),
                   list(uvw = c(540L, 3L), vis = c(540L, 4L), freq = NULL, time = NULL))
  expect_identical(unname(vapply(obs[c("vis", "mask", "antenna1")], typeof, "")),
                   c("complex", "logical", "integer"))
  expect_identical(names(img)[1:15], c(
    "dirty", "psf", "l", "m", "beam", "pixsize", "center", "ra", "dec", "equinox", "freq",
    "bandwidth", "time", "telescope", "object"
  ))
  expect_named(img$beam, c("major", "minor", "angle"))
  expect_equal(img$l, (-24:23) * 2e-3)
  expect_equal(img$psf[25, 21], 1, tolerance = 1e-5)
  expect_output(print(obs), "540 x 4 .* 2160 unflagged.*142.5 to 157.5 MHz.*antennas +10")
  expect_output(print(img), "48 x 40 pixels of 6.875 arcmin.*Jy/beam at \\[25, 21\\]")
})

test_that("a simulated source has the visibilities of the definition", {
  one <- small(sources = data.frame(l = 0.1, m = -0.2, flux = 3))
  case <- c(one[1:2], list(npix = 1, pixsize = 1, center = c(0.1, -0.2), divide_by_n = FALSE))
  expect_within(one$vis, 3 * dense_matrix(case), 1e-10)
})

test_that("noise follows its own seed and leaves R's alone", {
  set.seed(1)
  state <- .Random.seed
  noise <- small(noise = 2, seed = 5)$vis - obs$vis
  expect_identical(.Random.seed, state)
  expect_equal(sqrt(mean(Mod(noise)^2) / 2), 2, tolerance = 0.05)
  expect_identical(small(noise = 2, seed = 5)$vis - obs$vis, noise)
  expect_false(identical(small(noise = 2, seed = 6)$vis - obs$vis, noise))
})

test_that("1 Jy reads 1 at the centre and near a corner, under each weighting", {
  for (pixel in list(c(0, 0), c(-120, 125))) {
    source <- small(sources = c(pixel * 2e-3, 1))
    for (weighting in c("natural", "uniform", "briggs")) {
      dirty <- wgrid_image(source, 256, 2e-3, weighting = weighting)$dirty
      expect_equal(dirty[t(129 + pixel)], 1, tolerance = 1e-5)
    }
  }
})

test_that("the image is the weighted sum, of a plain list too", {
  plain <- list(uvw = as.data.frame(obs$uvw), freq = obs$freq, vis = obs$vis)
  plain$mask <- row(obs$vis) > 9
  weights <- wgrid_weights(plain, 16, 2e-3, weighting = "briggs", robust = -1)
  expect_identical(weights > 0, plain$mask)
  case <- c(obs[1:2], list(npix = 16, pixsize = 2e-3, wgt = weights, divide_by_n = FALSE))
  expect_within(
    wgrid_image(plain, 16, 2e-3, weighting = "briggs", robust = -1)$dirty,
    dense_adjoint(dense_matrix(case), obs$vis) / sum(weights), 1e-6
  )
})

test_that("each Stokes parameter and band is imaged as if it were alone", {
  both <- replace(obs, "stokes", list(c("I", "V")))
  both$vis <- array(c(obs$vis, Conj(obs$vis)), c(540, 4, 2))
  both$wgt <- array(1 + seq_along(both$vis) %% 7, dim(both$vis))
  options <- list(c(12, 10), 2e-3, weighting = "briggs", taper = 0.01, uv_range = c(5, 150))
  cube <- do.call(wgrid_image, c(list(both), options, channels_out = 2))
  weights <- do.call(wgrid_weights, c(list(both), options, channels_out = 2))
  expect_identical(dim(cube$psf), c(12L, 10L, 2L, 2L))
  alone <- list(uvw = obs$uvw, freq = obs$freq[3:4], vis = both$vis[, 3:4, 2],
                wgt = both$wgt[, 3:4, 2])
  one <- do.call(wgrid_image, c(list(alone), options))
  expect_within(cube$dirty[, , 2, 2], one$dirty, 1e-12)
  expect_within(weights[, 3:4, 2], do.call(wgrid_weights, c(list(alone), options)), 1e-12)
  expect_equal(cube$freq, c(145e6, 155e6))
  expect_length(cube$beam$major, 2)
  lone <- do.call(wgrid_psf, c(list(alone[-3]), options))
  expect_identical(lone[c("psf", "beam")], one[c("psf", "beam")])
  expect_null(lone$dirty)
})

test_that("the band follows the flags", {
  obs$mask[, -1] <- FALSE
  expect_equal(wgrid_image(obs, 4)[c("freq", "bandwidth")], list(freq = 142.5e6, bandwidth = 5e6))
})

test_that("wrong observations and options are refused", {
  expect_refusal(wgrid_image("file.uvfits"), "type", "^obs is of type character")
  expect_refusal(wgrid_image(obs[-1]), "type", "uvw")
  expect_refusal(wgrid_image(replace(obs, "ra", "0h")), "type", "^obs\\$ra")
  expect_refusal(wgrid_weights(replace(obs, "wgt", list(t(obs$wgt)))), "shape", "wgt")
  expect_refusal(wgrid_image(obs, weighting = "robust"), "value", "briggs")
  expect_refusal(wgrid_simulate(antenas = 5), "option", "antennas")
  expect_refusal(wgrid_simulate(5), "option", "no name")
  expect_refusal(wgrid_read_uvfits(c("a", "b")), "type", "^file")
})

test_that("the example file reads, under any name, with its source in place", {
  skip_without_cfitsio()
  file <- file.path(tempdir(), "a b[1]~.uvfits")
  file.copy(example_file(), file)
  read <- wgrid_read_uvfits(file, channels = c(2, 4))
  expect_identical(read[c("freq", "object")], list(freq = c(147.5e6, 157.5e6), object = "POINT"))
  expect_equal(wgrid_image(read, 64, 1e-3)$dirty[43, 13], 2, tolerance = 1e-5)
  expect_refusal(wgrid_read_uvfits(tempfile()), "file", "file")
})

test_that("a FITS image has east to the left, and is replaced only when asked", {
  skip_without_cfitsio()
  file <- wgrid_write_fits(tempfile(), img)
  fits <- read_fits(file)
  expect_within(fits$pixels[48:1, ], img$dirty, 1e-7)
  expect_equal(fits$number("BMAJ"), img$beam$major * 180 / pi)
  img$dirty <- img$psf
  expect_refusal(wgrid_write_fits(file, img), "file", "overwrite")
  wgrid_write_fits(file, img, overwrite = TRUE)
  expect_within(read_fits(file)$pixels[48:1, ], img$psf, 1e-7)
  expect_error(wgrid_read_uvfits(file), "image", class = "wgrid_error")
})
