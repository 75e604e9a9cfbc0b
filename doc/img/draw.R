# Draws the pictures of the README and of the conventions page into the folder given.
library(wgrid)

picture <- function(name, height, draw) {
  file <- file.path(commandArgs(trailingOnly = TRUE), name)
  png(file, 860, height, res = 90, type = "cairo-png")
  on.exit(dev.off())
  par(mfrow = c(1, 2), mar = c(4, 4, 2.5, 0.5))
  draw()
}

# The demo's dirty and restored images.
draw_restored <- function() {
  source(system.file("demo", "wide_field.R", package = "wgrid", mustWork = TRUE), local = TRUE)
}

# An empty grid of pixels, centred on `x` from the left and on `y` from the bottom.
draw_grid <- function(x, y, ...) {
  edges <- function(z) seq(1.5 * z[1] - z[2] / 2, by = z[2] - z[1], length.out = length(z) + 1)
  across <- edges(x)
  up <- edges(y)
  plot(NA, xlim = across[c(1, length(across))], ylim = up[c(1, length(up))], xaxs = "i",
       yaxs = "i", axes = FALSE, ...)
  abline(v = across, h = up, col = "grey")
  axis(1, x, cex.axis = 0.8, gap.axis = 0.1)
  axis(2, y, cex.axis = 0.8, las = 1)
  box()
}

mark_pixels <- function(x, y) {
  points(x, y, pch = c(3, 19), col = c("black", "firebrick"), cex = 1.5)
  text(x, y, c("centre [5, 4]", "source [7, 3]"), pos = 3, col = c("black", "firebrick"), cex = 0.9)
}

draw_conventions <- function() {
  par(mar = c(4, 4, 2.5, 1))
  draw_grid((3:-4) / 10, (-3:2) / 10, main = "On the sky", xlab = "l: east is to the left",
            ylab = "m: north is up")
  mark_pixels(c(0, 0.2), c(0, -0.1))
  draw_grid(1:6, 8:1, main = "As the matrix prints", xlab = "second index: north is to the right",
            ylab = "first index: east is down")
  mark_pixels(c(4, 3), c(5, 7))
}

picture("restored.png", 380, draw_restored)
picture("conventions.png", 340, draw_conventions)
