# An image with east to the left, labelled axes and a colour bar. It changes no graphical
# parameter, so the user can draw over it in the units of its axes.

# Merges runs of `step` rows into their value of greatest size. A device with fewer pixels than
# the image would drop rows instead, and point sources with them.
merge_rows <- function(values, step) {
  first <- seq(1, nrow(values), by = step)
  merged <- values[first, , drop = FALSE]
  for (offset in seq_len(step - 1)) {
    other <- values[pmin(first + offset, nrow(values)), , drop = FALSE]
    larger <- which(abs(other) > abs(merged) | is.na(merged))
    merged[larger] <- other[larger]
  }
  merged
}

# Draws `values` between the edges `x` (of its first index) and `y`.
draw_pixels <- function(values, x, y, limits, colours) {
  dots <- abs(c(
    diff(graphics::grconvertX(x, to = "inches")), diff(graphics::grconvertY(y, to = "inches"))
  )) * max(grDevices::dev.size("px") / grDevices::dev.size("in"))
  steps <- pmax(1, ceiling(dim(values) / pmax(dots, 1)))
  merged <- merge_rows(t(merge_rows(values, steps[1])), steps[2])
  levels <- 1 + floor((merged - limits[1]) / diff(limits) * length(colours))
  raster <- matrix(colours[pmin(pmax(levels, 1), length(colours))], nrow(merged))
  # A raster starts at the top left, which is the last pixel of both indices.
  raster <- raster[rev(seq_len(nrow(raster))), rev(seq_len(ncol(raster))), drop = FALSE]
  graphics::rasterImage(raster, x[2], y[1], x[1], y[2], interpolate = FALSE)
  graphics::rect(x[2], y[1], x[1], y[2])
}

ticks_within <- function(limits) {
  ticks <- pretty(limits)
  ticks[ticks >= limits[1] & ticks <= limits[2]]
}

# The width and height of a line of text, in the units of the axes; the width points east.
line_size <- function() {
  graphics::par("csi") * diff(graphics::par("usr"))[c(1, 3)] / graphics::par("pin") * c(-1, 1)
}

draw_axes <- function(x, y, labels, title) {
  line <- line_size()
  ticks <- ticks_within(y)
  indent <- max(0, abs(graphics::strwidth(format(ticks)))) + 1.8 * line[1]
  graphics::axis(1, ticks_within(x), pos = y[1])
  graphics::axis(2, ticks, pos = x[2], las = 1)
  graphics::text(mean(x), y[1] - 3 * line[2], labels[1], xpd = NA)
  graphics::text(x[2] + indent, mean(y), labels[2], srt = 90, xpd = NA)
  graphics::text(mean(x), y[2] + 1.4 * line[2], title, font = 2, cex = 1.15, xpd = NA)
}

draw_colour_bar <- function(x, y, limits, colours, label) {
  line <- line_size()
  sides <- x[1] - c(0.8, 1.8) * line[1]
  ticks <- ticks_within(limits)
  labels <- format(ticks, trim = TRUE)
  graphics::rasterImage(matrix(rev(colours)), sides[1], y[1], sides[2], y[2], xpd = NA)
  graphics::rect(sides[1], y[1], sides[2], y[2], xpd = NA)
  heights <- y[1] + (ticks - limits[1]) / diff(limits) * diff(y)
  graphics::axis(4, heights, labels, pos = sides[2], las = 1)
  indent <- max(0, abs(graphics::strwidth(labels))) + 1.8 * line[1]
  graphics::text(sides[2] - indent, mean(y), label, srt = 90, xpd = NA)
}

colour_limits <- function(values) {
  limits <- suppressWarnings(range(values, finite = TRUE))
  if (!all(is.finite(limits))) {
    return(c(0, 1))
  }
  if (limits[1] < limits[2]) limits else limits + c(-1, 1) * max(1, abs(limits[1])) / 2
}

# `labels` are those of the two axes and of the colour bar.
draw_picture <- function(values, x, y, labels, title) {
  limits <- colour_limits(values)
  colours <- grDevices::hcl.colors(256, "viridis")
  graphics::plot.new()
  room <- graphics::par("pin")
  bar <- min(5 * graphics::par("csi"), room[1] / 2)
  per_inch <- max(diff(x) / (room[1] - bar), diff(y) / room[2])
  graphics::plot.window(
    xlim = mean(x) + (c(1, -1) * room[1] - bar) / 2 * per_inch,
    ylim = mean(y) + c(-1, 1) * room[2] / 2 * per_inch,
    xaxs = "i", yaxs = "i"
  )
  draw_pixels(values, x, y, limits, colours)
  draw_axes(x, y, labels, title)
  draw_colour_bar(x, y, limits, colours, labels[3])
}

check_picture <- function(name, values) {
  if (!is.matrix(values) || !(is.numeric(values) || is.logical(values)) || length(values) == 0) {
    fail("type", name, " must be a real matrix with at least one pixel")
  }
}

draw_matrix <- function(values, title) {
  check_picture("x", values)
  labels <- c("first index, to the east", "second index, to the north", "")
  draw_picture(values, c(0, nrow(values)) + 0.5, c(0, ncol(values)) + 0.5, labels, title)
}

draw_image <- function(img, what, title) {
  check_picture(paste0("x$", what), img[[what]])
  if (!identical(c(length(img[["l"]]), length(img[["m"]])), dim(img[[what]]))) {
    fail("shape", "x$l and x$m must have a value for each row and column of x$", what)
  }
  pixsize <- rep_len(img[["pixsize"]], 2)
  x <- range(img[["l"]]) + c(-1, 1) * pixsize[1] / 2
  y <- range(img[["m"]]) + c(-1, 1) * pixsize[2] / 2
  unit <- unit_for(c(x, y), angle_units)
  labels <- c(
    paste0(c("l, to the east (", "m, to the north ("), names(unit), ")"),
    if (what == "psf") "response" else "Jy/beam"
  )
  draw_picture(img[[what]], x / unit, y / unit, labels, title)
}
