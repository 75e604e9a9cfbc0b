# Measurement Sets. The figures are those of the README of the data.

skip_without_casacore <- function() {
  failure <- tryCatch(wgrid_read_ms(tempfile()), wgrid_error = identity)
  testthat::skip_if(inherits(failure, "wgrid_error_unavailable"), "built without casacore")
}

unpack_set <- function(name) {
  skip_without_casacore()
  folder <- tempfile()
  utils::untar(data_file("ms", paste0(name, ".ms.tar.gz")), exdir = folder)
  file.path(folder, paste0(name, ".ms"))
}

pixels_at <- function(obs, l, m) {
  c(wgrid_image(obs, 1, 1e-10, center = c(l, m), method = "direct")$dirty)
}

# Unflagged in I, the sum of weights and the centre; and I, Q, U and V at l = 0.01, m = -0.02.
figures <- list(
  "ovro-lwa" = c(20710, 41420, 853701.5, 878405.6, 88958.67, 279783.2, 51829.43),
  "lofar-generic" = c(928, 4.091616e12, 73.68318, -6.082454, 0.07428183, 0.459609, -0.9367897),
  "lofar-dysco" = c(
    928, 4.091616e12, 5.664387e-5, 7.985268e-6, -8.005399e-6, -5.896243e-7, 1.965189e-6
  ),
  "lofar-bda" = c(635, 3.56204e12, 5.6842e-5, 5.624427e-6, -7.768404e-6, -7.236029e-7, 1.753927e-6),
  "wsrt" = c(1728, 3456, 2.908726, 0.07672799, -2.82776e-5, 0.003110792, -0.006532365),
  "vla-simple" = c(60, 4.25e8, -0.02635962, -0.006416191, 0.003623735),
  "alma" = c(22423, 1.010112e13, 2.68404e-5, -4.406876e-6, 4.725079e-6, -1.121861e-5, 1.985212e-6),
  "meerkat" = c(600, 444514.1, 0.05065497, -0.008295942, 0.01196479, -0.01265174, -0.02147269)
)

read_set <- function(path, ...) {
  name <- basename(path)
  wgrid_read(
    path, stokes = if (name == "vla-simple.ms") "IV" else "IQUV",
    source = if (name == "alma.ms") 1, ignore_flags = name == "meerkat.ms", ...
  )
}

for (name in names(figures)) {
  test_that(paste(name, "reads as its row of the table, and takes a model"), {
    path <- unpack_set(name)
    expect_silent(obs <- read_set(path))
    got <- c(
      sum(obs$mask[, , 1]), sum(obs$wgt[, , 1]), pixels_at(obs, 0, 0)[1],
      pixels_at(obs, 0.01, -0.02)
    )
    expect_lt(max(abs(got / figures[[name]] - 1)), 1e-6)
    obs$vis[] <- complex(real = seq_along(obs$vis) %% 7, imaginary = seq_along(obs$vis) %% 5)
    wgrid_write_ms(path, obs)
    expect_identical(read_set(path, column = "MODEL_DATA")$vis[obs$mask], obs$vis[obs$mask])
  })
}

test_that("column and source choose, and errors have their classes", {
  obs <- wgrid_read_ms(unpack_set("lofar-generic"), column = "DATA")
  expect_equal(pixels_at(obs, 0, 0), 5.663729e-5, tolerance = 1e-6)
  alma <- unpack_set("alma")
  expect_refusal(wgrid_read_ms(alma), "file", "J1423-7829")
  expect_warning(wgrid_read_ms(alma, source = 0), "every sample flagged", class = "wgrid_warning")
  expect_refusal(wgrid_read_uvfits(alma), "file", "wgrid_read_ms")
})

test_that("a column that Dysco has compressed can be replaced", {
  path <- unpack_set("lofar-dysco")
  obs <- read_set(path)
  obs$vis <- -obs$vis
  expect_refusal(wgrid_write_ms(path, obs, column = "DATA"), "file", "overwrite")
  wgrid_write_ms(path, obs, column = "DATA", overwrite = TRUE)
  expect_equal(read_set(path)$vis[obs$mask], obs$vis[obs$mask], tolerance = 0.05)
})

run_wsclean <- function(...) {
  skip_without_casacore()
  skip_without_cfitsio()
  testthat::skip_if(!nzchar(Sys.which("wsclean")), "WSClean is not installed")
  said <- system2("wsclean", c("-j 1 -abs-mem 1 -use-wgridder", ...), stdout = TRUE, stderr = TRUE)
  testthat::expect_null(attr(said, "status"))
}

test_that("WSClean finds the source of a set that we made, and predicts our model", {
  skip_without_casacore()
  pixsize <- 0.05 * pi / 180
  obs <- wgrid_simulate(times = 3, sources = rbind(c(20 * pixsize, -11 * pixsize, 3)))
  path <- wgrid_write_ms(tempfile(fileext = ".ms"), obs)
  name <- tempfile()
  run_wsclean("-size 96 96 -scale 0.05deg -weight natural -name", name, path)
  fits <- read_fits(paste0(name, "-dirty.fits"))
  peak <- arrayInd(which.max(fits$pixels), dim(fits$pixels))
  wanted <- c(wgrid_radec(obs, 20 * pixsize, -11 * pixsize)) * 180 / pi
  expect_lt(max(abs(sky_position(fits, peak) - c(wanted[1] %% 360, wanted[2]))), 1e-6)
  expect_equal(max(fits$pixels), 3, tolerance = 1e-3)

  img <- wgrid_image(obs, c(64, 64), pixsize)
  img$model <- 0 * img$dirty
  img$model[cbind(c(10, 50, 33), c(7, 40, 60))] <- 1:3
  wgrid_write_fits(paste0(name, "-model.fits"), img, what = "model", for_wsclean = TRUE)
  run_wsclean("-predict -wgridder-accuracy 1e-6 -no-small-inversion -name", name, path)
  theirs <- wgrid_read(path, column = "MODEL_DATA")$vis
  expect_equal(theirs, wgrid_predict(obs, image = img, epsilon = 1e-8)$vis, tolerance = 1e-4)
})
