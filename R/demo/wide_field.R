library(wgrid)

# 25 sources of 1 Jy, over 24 degrees of sky.
places <- seq(-0.21, 0.21, length.out = 5)
obs <- wgrid_simulate(sources = cbind(expand.grid(places, places), 1), diameter = 300)
print(obs)

npix <- 360
pixsize <- 0.0015
epsilon <- 1e-6
img <- wgrid_image(obs, npix, pixsize, weighting = "briggs", epsilon = epsilon)
flat <- wgrid_image(obs, npix, pixsize, weighting = "briggs", do_wgridding = FALSE)
print(img)

# The direct sum is slow, so it checks every fifteenth pixel of each axis.
weights <- wgrid_weights(obs, npix, pixsize, weighting = "briggs")
exact <- vis2dirty(
  obs$uvw, obs$freq, obs$vis, npix / 15, pixsize * 15,
  wgt = weights / sum(weights), divide_by_n = FALSE, method = "direct"
)
checked <- seq(1, npix, by = 15)
error <- sqrt(sum((img$dirty[checked, checked] - exact)^2) / sum(exact^2))
cat(sprintf("Relative rms error against the direct sum: %.2g (epsilon %g)\n", error, epsilon))
stopifnot(error <= epsilon)

layout <- par(mfrow = c(1, 2))
plot(img, title = "With w")
plot(flat, title = "Without w")
par(layout)
