# Installs the package from a git URL into a library, and makes an image with it.
arguments <- commandArgs(trailingOnly = TRUE)
.libPaths(c(arguments[2], .libPaths()))
remotes::install_git(
  arguments[1], subdir = "R", git = "external", dependencies = FALSE, upgrade = "never",
  repos = character(), force = TRUE
)
library(wgrid, lib.loc = arguments[2])
img <- wgrid_image(wgrid_simulate(sources = c(0, 0, 1)))
stopifnot(abs(max(img$dirty) - 1) < 1e-5)
