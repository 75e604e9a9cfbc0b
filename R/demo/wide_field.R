library(wgrid)

# A spiral of 40 sources from 1 Jy down to 10 mJy, over 24 degrees of sky.
k <- 1:40
pixsize <- 0.0015
pixels <- round(22 * sqrt(k) * cbind(sin(2.4 * k), cos(2.4 * k)))
sources <- cbind(pixels * pixsize, 0.01^((k - 1) / 39))
obs <- wgrid_simulate(sources = sources, antennas = 20, diameter = 200, noise = 0.1)
print(obs)

npix <- 320
epsilon <- 1e-6
img <- wgrid_clean(obs, npix, pixsize, weighting = "briggs", epsilon = epsilon)
print(img)

# The direct sum is slow, so it checks every sixteenth pixel of each axis.
weights <- wgrid_weights(obs, npix, pixsize, weighting = "briggs")
exact <- vis2dirty(
  obs$uvw, obs$freq, obs$vis, npix / 16, pixsize * 16,
  wgt = weights / sum(weights), divide_by_n = FALSE, method = "direct"
)
checked <- seq(1, npix, by = 16)
error <- sqrt(sum((img$dirty[checked, checked] - exact)^2) / sum(exact^2))
cat(sprintf("Relative rms error against the direct sum: %.2g (epsilon %g)\n", error, epsilon))
stopifnot(error <= epsilon)

layout <- par(mfrow = c(1, 2))
plot(img, what = "dirty", stretch = "asinh")
plot(img)
par(layout)
