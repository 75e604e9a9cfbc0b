obs <- wgrid_simulate(antennas = 10, times = 12, sources = c(0.05, 0.03, 1))
img <- wgrid_image(obs, 64, 2e-3)

# The arguments of each drawing operation of one kind that `drawing` performs.
drawn <- function(drawing, operation) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  grDevices::dev.control("enable")
  force(drawing)
  steps <- lapply(grDevices::recordPlot()[[1]], function(step) as.list(step[[2]]))
  lapply(Filter(function(step) identical(step[[1]]$name, operation), steps), `[`, -1)
}

brightest <- function(raster) {
  which(as.matrix(raster) == grDevices::hcl.colors(256, "viridis")[256], arr.ind = TRUE)
}

test_that("a source to the north-east is drawn at the upper left", {
  picture <- drawn(plot(img), "C_raster")[[1]]
  expect_identical(c(brightest(picture[[1]])), c(17L, 7L))
  expect_equal(unlist(picture[2:5]), c(31.5, -32.5, -32.5, 31.5) * 2e-3 * 180 / pi,
               ignore_attr = TRUE)
  limits <- drawn(plot(img), "C_plot_window")[[1]][[1]]
  expect_gt(limits[1], limits[2])
  expect_identical(c(brightest(drawn(plot(img, what = "psf"), "C_raster")[[1]][[1]])), c(32L, 32L))
})

test_that("one bright pixel survives a device with fewer pixels", {
  raster <- drawn(wgrid_show(replace(matrix(0, 1500, 1400), 777777, 1)), "C_raster")[[1]][[1]]
  expect_lt(max(dim(raster)), 500)
  expect_identical(nrow(brightest(raster)), 1L)
})

test_that("the coverage holds the unflagged samples and their mirror images", {
  obs$mask[, -2] <- FALSE
  points <- drawn(plot(obs), "C_plotXY")[[1]][[1]]
  expect_equal(points$y, c(1, -1) %x% obs$uvw[, 2] * obs$freq[2] / 299792458, ignore_attr = TRUE)
})

test_that("names and titles are plain text", {
  img$object <- "a_b^2 %s \\n"
  texts <- function(...) vapply(drawn(plot(img, ...), "C_text"), `[[`, "", 2)
  expect_true(any(startsWith(texts(), img$object)))
  expect_true("Mine" %in% texts(main = "Mine"))
})

test_that("a picture goes to a file, leaving the devices as they were", {
  skip_if_not(capabilities("cairo"))
  before <- grDevices::dev.list()
  marks <- c(png = "PNG", pdf = "PDF", svg = "xml", jpg = "JFIF")
  for (type in names(marks)) {
    file <- file.path(tempdir(), paste0("100%d [a].", type))
    wgrid_show(if (type == "png") obs else img, file = file, title = "A title")
    expect_length(grepRaw(marks[[type]], readBin(file, "raw", 16)), 1)
  }
  expect_identical(grDevices::dev.list(), before)
})

test_that("flat, blank and tiny pictures draw", {
  obs$mask[] <- FALSE
  expect_length(drawn(plot(obs), "C_plotXY")[[1]][[1]]$x, 0)
  for (values in list(matrix(0, 3, 3), matrix(NA_real_, 2, 5), matrix(7), matrix(c(1, Inf, 3)))) {
    expect_identical(dim(drawn(wgrid_show(values), "C_raster")[[1]][[1]]), rev(dim(values)))
  }
})

test_that("wrong pictures are refused", {
  expect_refusal(wgrid_show("a"), "type", "^x must be")
  expect_refusal(wgrid_show(obs$vis), "type", "real matrix")
  expect_refusal(wgrid_show(img, what = "beam"), "value", "^what")
  expect_refusal(wgrid_show(img, titel = "a"), "option", "\"title\"")
  expect_refusal(wgrid_show(img, file = tempfile(fileext = ".doc")), "value", "png")
  expect_refusal(wgrid_show(img, file = file.path(tempfile(), "a.png")), "file", "be written")
})
