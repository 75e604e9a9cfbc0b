# The figures are those of the README of the data.

test_that("the MWA snapshot gives the reference pixels, with and without w", {
  folder <- data_file("mwa_uvceti")
  read <- function(name, type) readBin(file.path(folder, name), type, 1e5, endian = "little")
  wgt <- read("wgt.f64", "double")
  pixels <- 1 + rbind(c(845, 1126), c(1203, 922), c(1024, 1024), c(0, 0), c(2047, 100))
  image_with <- function(...) {
    vis2dirty(
      matrix(read("uvw.f64", "double"), ncol = 3), read("freq.f64", "double"),
      read("vis.f64", "complex"), 2048, 1.5 / 60 * pi / 180, wgt = wgt, flip_u = TRUE,
      flip_v = TRUE, divide_by_n = FALSE, epsilon = 1e-10, ...
    ) / sum(wgt)
  }
  sharp <- image_with()
  expect_identical(c(arrayInd(which.max(sharp), dim(sharp))), c(846L, 1127L))
  with_w <- c(16.646200710, -0.915164008, -0.842001331, -0.284180040, 0.002846371)
  without_w <- c(7.205059214, -0.997004113, -0.842001331, 1.130441833, -0.257570850)
  expect_lt(max(abs(sharp[pixels] - with_w)), 1e-8)
  expect_lt(max(abs(image_with(do_wgridding = FALSE)[pixels] - without_w)), 1e-8)
})

read_sample <- function(name, ...) {
  skip_without_cfitsio()
  wgrid_read_uvfits(data_file("uvfits", paste0(name, ".uvfits")), ...)
}

pixel_at <- function(obs, l, m) {
  c(wgrid_image(obs, 1, 1e-10, center = c(l, m), epsilon = 1e-10)$dirty)
}

samples <- utils::read.table(header = TRUE, text = "
  name                 rows channels unflagged first        last         weight     centre
  mwa_uvceti           5460  11      60060     153875000    154675000    701742.7   -0.8420013
  mwa_uvceti_rephased  5460  11      60060     153875000    154675000    701742.7   -0.12808
  vlba_m87_mojave      3150   2       5946     8104458750   8112458750   4660090    1.527476
  vlba_j0414_8if_16ch   515 128      54416     4600990000   5098490000   220824.1   0.1620765
  eht_m87_2017         7447   1       7447     227070703000 227070703000 1.781924e8 0.2573819
  atca_miriad_tiny        3 128        318     2097499940   1081499970   139938.5   0.3029614
")

for (sample in split(samples, samples$name)) {
  test_that(paste(sample$name, "reads as its row of the table"), {
    obs <- read_sample(sample$name, ignore_flags = startsWith(sample$name, "mwa"))
    expect_identical(dim(obs$vis), c(sample$rows, sample$channels))
    expect_identical(sum(obs$mask), sample$unflagged)
    expect_equal(obs$freq[c(1, sample$channels)], c(sample$first, sample$last), tolerance = 5e-9)
    expect_equal(sum(obs$wgt), sample$weight, tolerance = 1e-6)
    expect_lt(abs(pixel_at(obs, 0, 0) - sample$centre), 1e-6)
    expect_output(print(obs), paste(sample$unflagged, "unflagged"))
  })
}

test_that("a fully flagged file warns, and imaging it is an error", {
  expect_warning(read_sample("mwa_uvceti"), "ignore_flags", class = "wgrid_warning")
  expect_warning(obs <- read_sample("mwa_eor0_zero_weights"), class = "wgrid_warning")
  expect_identical(c(dim(obs$vis), sum(obs$mask), sum(obs$wgt)), c(16002, 1, 0, 0))
  expect_equal(obs$freq, 167075000, tolerance = 5e-9)
  expect_refusal(wgrid_image(obs), "value", "flagged")
})

test_that("Stokes I of a file with only XY is refused, naming what is there", {
  expect_error(read_sample("paper_miriad_xy"), "XY", class = "wgrid_error")
  expect_gt(sum(read_sample("paper_miriad_xy", stokes = "XY")$mask), 0)
})

test_that("both phase centres put the MWA source at one place in the written FITS image", {
  sources <- list(
    mwa_uvceti = c(-0.07808, 0.04448, 16.682534),
    mwa_uvceti_rephased = c(0.33150, 0.02817, 16.648517)
  )
  for (name in names(sources)) {
    obs <- read_sample(name, ignore_flags = TRUE)
    expect_lt(abs(pixel_at(obs, sources[[name]][1], sources[[name]][2]) - sources[[name]][3]), 1e-5)
    file <- wgrid_write_fits(tempfile(), wgrid_image(obs, c(1600, 256), 1.5 / 60 * pi / 180))
    fits <- read_fits(file)
    # A second source, 3 degrees away, is as bright to within the sampling of the pixels.
    bright <- which(fits$pixels > 15, arr.ind = TRUE)
    offsets <- apply(bright, 1, function(at) max(abs(sky_position(fits, at) - c(20.106, -15.344))))
    near <- offsets < 2
    expect_true(any(near))
    expect_lt(offsets[near][which.max(fits$pixels[bright][near])], 1.5 / 60)
  }
})

test_that("the odd files give their right values", {
  skip_without_cfitsio()
  odd <- function(name, ...) wgrid_read(data_file("odd", paste0(name, ".uvfits")), ...)
  expect_identical(odd("two_setups")$freq, c(220000, 219999, 219998, 230000, 230001, 230002) * 1e6)
  expect_setequal(odd("weight_scale")$wgt, 200)
  obs <- odd("sum_convention", stokes = c("I", "Q"))
  expect_true(all(obs$vis[, , 1] == 4, obs$vis[, , 2] == 2, obs$wgt == 0.5))
  expect_identical(nrow(odd("antennas_from_0")$vis), 3L)
  expect_identical(odd("icrs")$radesys, "ICRS")
})

test_that("a written UVFITS file reads back as the observation", {
  obs <- read_sample("vlba_j0414_8if_16ch")
  expect_equal(wgrid_read(wgrid_write_uvfits(tempfile(), obs)), obs, tolerance = 1e-7)
})

test_that("antenna positions are geocentric, whatever the file's own frame", {
  brewster <- c(-2112065, -3705356.5, 4726813.7)
  for (name in c("vlba_m87_mojave", "vlba_j0414_8if_16ch")) {
    expect_lt(max(abs(read_sample(name)$antennas[1, ] - brewster)), 1)
  }
  # The MWA stands on a plain, which a wrong turn of its offsets would tilt by hundreds of metres.
  for (name in c("mwa_uvceti", "mwa_eor0_zero_weights")) {
    heights <- sqrt(rowSums(read_sample(name, warnings = FALSE)$antennas^2))
    expect_lt(diff(range(heights)), 30)
  }
})
