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
  img$object <- "Andr\xe9"
  expect_true(any(startsWith(texts(), "Andr\u00e9")))
})

test_that("a picture goes to a file, leaving the devices as they were", {
  skip_if_not(capabilities("cairo"))
  before <- grDevices::dev.list()
  marks <- c(png = "PNG", pdf = "PDF", svg = "xml", jpg = "JFIF")
  for (type in names(marks)) {
    file <- file.path(tempdir(), paste0("100%d [a].", type))
    wgrid_show(if (type == "png") obs else img, file = file, title = "\u5929\u9a6c")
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

test_that("the colours are viridis", {
  bar <- drawn(plot(img), "C_raster")[[2]][[1]]
  expect_identical(rev(c(as.matrix(bar))), grDevices::hcl.colors(256, "viridis"))
})

test_that("amplitudes are drawn against uv distance", {
  points <- drawn(plot(obs, what = "amplitude"), "C_plotXY")[[1]][[1]]
  expect_equal(sort(points$x), sort(sqrt(rowSums(obs$uvw[, 1:2]^2)) %o% obs$freq / 299792458))
  expect_equal(sort(points$y), sort(Mod(obs$vis)))
})

test_that("contours ring the source, and the beam is in the lower left corner", {
  lines <- drawn(plot(img, contours = 0.8), "C_plotXY")
  ring <- Filter(function(line) length(line$x) > 0, lapply(lines, `[[`, 1))[[1]]
  middle <- vapply(ring[c("x", "y")], function(z) mean(range(z, na.rm = TRUE)), 0)
  expect_equal(middle, c(x = 0.05, y = 0.03) * 180 / pi, tolerance = 0.01)
  beam <- drawn(plot(img), "C_polygon")[[1]]
  expect_true(length(beam[[1]]) > 20 && all(beam[[1]] > 2 & beam[[2]] < -2))
})

test_that("options reach the picture", {
  stack <- replace(array(0, c(6, 4, 3)), cbind(c(1, 5), 4, 2:3), 1)
  raster <- function(...) drawn(wgrid_show(...), "C_raster")[[1]][[1]]
  expect_identical(c(brightest(raster(stack, slice = 3))), c(1L, 2L))
  expect_identical(dim(raster(stack, zoom = rbind(c(2, 4), c(1, 2)))), c(2L, 3L))
  expect_identical(nrow(brightest(raster(img, limits = c(-2, -1)))), 4096L)
  marks <- drawn(plot(img, axes = "radec", stretch = "log", limits = c(0.01, 1)), "C_axis")
  expect_match(c(marks[[2]][[3]], marks[[3]][[3]]), "^[-+]?\\d\\d:\\d\\d:00$")
  expect_identical(marks[[1]][[3]], c("0.01", "0.03", "0.1", "0.3", "1"))
})

test_that("M87 fills its pictures", {
  skip_without_cfitsio()
  widths <- c(vlba_m87_mojave = 40, eht_m87_2017 = 400)
  units <- c(vlba_m87_mojave = "mas", eht_m87_2017 = "\u00b5as")
  for (name in names(widths)) {
    image <- wgrid_image(wgrid_read_uvfits(data_file("uvfits", paste0(name, ".uvfits"))))
    edges <- unlist(drawn(plot(image), "C_raster")[[1]][c(2, 4)])
    expect_true(edges[1] > 0 && edges[2] < 0 && -diff(edges) < widths[[name]])
    labels <- vapply(drawn(plot(image), "C_text"), `[[`, "", 2)
    expect_true(paste0("l, to the east (", units[[name]], ")") %in% labels)
  }
})

test_that("a failed write raises an error and keeps the old file", {
  skip_if_not(capabilities("cairo"))
  folder <- tempfile()
  dir.create(folder)
  files <- file.path(folder, paste0("old.", c("png", "jpg", "pdf", "svg")))
  for (file in files) writeLines("old", file)
  script <- file.path(folder, "script.R")
  writeLines(c(
    sprintf(".libPaths(%s)", deparse1(.libPaths())),
    "show <- function(file) wgrid::wgrid_show(matrix(runif(9e4), 300), file = file)",
    "for (file in commandArgs(TRUE)) tryCatch(show(file), wgrid_error_file = function(e) cat(0))",
    "cat('\\n')"
  ), script)
  words <- paste(shQuote(c(file.path(R.home("bin"), "Rscript"), script, files)), collapse = " ")
  printed <- system(paste("ulimit -f 8; R_TESTS=", words, "2>/dev/null"), intern = TRUE)
  expect_identical(printed, "0000")
  expect_identical(unname(vapply(files, readLines, "")), rep("old", 4))
  expect_length(dir(folder, all.files = TRUE, no.. = TRUE), 5)
})

test_that("wrong pictures are refused", {
  expect_refusal(wgrid_show("a"), "type", "^x must be")
  expect_refusal(wgrid_show(obs$vis), "type", "real matrix")
  expect_refusal(wgrid_show(img, what = "beam"), "value", "^what")
  expect_refusal(wgrid_show(img, what = "model"), "value", "lacks")
  expect_refusal(wgrid_show(obs, what = "restored"), "value", "amplitude")
  expect_refusal(wgrid_show(img$dirty, axes = "radec"), "value", "matrix")
  expect_refusal(wgrid_show(img, titel = "a"), "option", "\"title\"")
  expect_refusal(wgrid_show(img, zlim = 0:1), "option", "limits")
  expect_refusal(wgrid_show(img, title = 3), "type", "^title")
  expect_refusal(wgrid_show(img, file = tempfile(fileext = ".doc")), "value", "png")
  expect_refusal(wgrid_show(img, file = file.path(tempfile(), "a.png")), "file", "be written")
})
