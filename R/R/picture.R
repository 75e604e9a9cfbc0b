# Draws a picture that the core has decided: see pictures/picture.h. It changes no graphical
# parameter, so the user can draw over it in the units of its axes.

marks_of <- function(ruler) {
  strsplit(ruler$marks, "\n", fixed = TRUE)[[1]]
}

# The inches from a vertical ruler to the middle of its label.
label_indent <- function(ruler) {
  max(0, graphics::strwidth(marks_of(ruler), "inches")) + 1.8 * graphics::par("csi")
}

# The inches of the plot region that the left ruler and the colour bar take, beyond the margins.
side_room <- function(picture) {
  line <- graphics::par("csi")
  right <- if (is.null(picture$shades)) 0 else label_indent(picture$bar) + 1.8 * line
  wanted <- c(label_indent(picture$y), right) + 0.7 * line - graphics::par("mai")[c(2, 4)]
  pmin(pmax(wanted, 0), graphics::par("pin")[1] / 3)
}

frame_size <- function(picture) {
  room <- graphics::par("pin") - c(sum(side_room(picture)), 0)
  min(room[1], room[2] / picture$aspect) * c(1, picture$aspect)
}

# Sets the coordinates. Gives an inch to the right and an inch upwards, in them.
place_frame <- function(picture) {
  inch <- c(diff(picture$x$range), diff(picture$y$range)) / frame_size(picture)
  room <- graphics::par("pin")
  graphics::plot.window(
    xlim = mean(picture$x$range) + (c(-1, 1) * room[1] + diff(side_room(picture))) / 2 * inch[1],
    ylim = mean(picture$y$range) + c(-1, 1) * room[2] / 2 * inch[2],
    xaxs = "i", yaxs = "i"
  )
  inch
}

draw_ruler <- function(side, ruler, place, ticks = ruler$ticks) {
  if (length(ticks) > 0) {
    graphics::axis(side, ticks, marks_of(ruler), pos = place, las = 1, lwd = 0, lwd.ticks = 1)
  }
}

draw_frame <- function(picture, inch) {
  x <- picture$x$range
  y <- picture$y$range
  line <- graphics::par("csi") * inch[2]
  graphics::rect(x[1], y[1], x[2], y[2], xpd = NA)
  draw_ruler(1, picture$x, y[1])
  draw_ruler(2, picture$y, x[1])
  graphics::text(mean(x), y[1] - 3 * line, picture$x$label, xpd = NA)
  graphics::text(x[1] - label_indent(picture$y) * inch[1], mean(y), picture$y$label,
                 srt = 90, xpd = NA)
  width <- graphics::strwidth(picture$title, "inches", font = 2)
  graphics::text(mean(x), y[2] + 0.8 * line, picture$title, adj = c(0.5, 0), font = 2, xpd = NA,
                 cex = max(0.6, min(1.15, 0.85 * graphics::par("fin")[1] / width)))
}

draw_shades <- function(picture, colours) {
  range <- picture$bar$range
  levels <- 1 + floor((t(picture$shades) - range[1]) / diff(range) * length(colours))
  raster <- matrix(colours[pmin(pmax(levels, 1), length(colours))], nrow(levels))
  # A raster starts at the top left, which is the last cell of both indices.
  raster <- raster[rev(seq_len(nrow(raster))), rev(seq_len(ncol(raster))), drop = FALSE]
  x <- picture$x$range
  y <- picture$y$range
  graphics::rasterImage(raster, x[1], y[1], x[2], y[2], interpolate = FALSE)
}

draw_bar <- function(picture, colours, inch) {
  bar <- picture$bar
  y <- picture$y$range
  sides <- picture$x$range[2] + c(0.8, 1.8) * graphics::par("csi") * inch[1]
  graphics::rasterImage(matrix(rev(colours)), sides[1], y[1], sides[2], y[2],
                        interpolate = FALSE, xpd = NA)
  graphics::rect(sides[1], y[1], sides[2], y[2], xpd = NA)
  draw_ruler(4, bar, sides[2], y[1] + (bar$ticks - bar$range[1]) / diff(bar$range) * diff(y))
  graphics::text(sides[2] + label_indent(bar) * inch[1], mean(y), bar$label, srt = 90, xpd = NA)
}

draw_image <- function(picture, inch) {
  colours <- grDevices::rgb(picture$colours)
  draw_shades(picture, colours)
  graphics::lines(picture$graticule, col = "grey55", lwd = 0.7)
  graphics::lines(picture$contours, col = "white", lwd = 0.7)
  graphics::lines(picture$negative_contours, col = "white", lty = "dashed", lwd = 0.7)
  graphics::polygon(picture$beam, col = "white", border = "black", lwd = 0.7)
  draw_bar(picture, colours, inch)
}

draw_points <- function(points) {
  is_crowded <- NROW(points) > 20000
  graphics::points(points, pch = if (is_crowded) "." else 16, col = "#1F4E8C",
                   cex = if (is_crowded) 1.2 else if (NROW(points) > 2000) 0.25 else 0.45)
}

# On a new plot.
draw_picture <- function(picture) {
  inch <- place_frame(picture)
  if (is.null(picture$shades)) draw_points(picture$points) else draw_image(picture, inch)
  draw_frame(picture, inch)
}
