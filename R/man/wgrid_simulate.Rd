\name{wgrid_simulate}
\alias{wgrid_simulate}
\title{Simulate an Observation}
\description{
  Tracks a field with an array of antennas and computes the visibilities of a sky, in Jy, so
  without the operator's 1/n. R's random numbers are neither used nor changed.
}
\usage{wgrid_simulate(...)}
\arguments{
  \item{\dots}{named options, all of which have defaults:
    \describe{
      \item{\code{antennas}}{how many to generate (32), or their positions: n x 3, in metres.}
      \item{\code{frame}}{of the positions: \code{"enu"} (east, north, up; the default) or
        \code{"itrf"} (geocentric).}
      \item{\code{diameter}}{of a generated array, in metres (360).}
      \item{\code{latitude}}{of an east, north, up array, in radians (\code{-pi / 6}).}
      \item{\code{ra}, \code{dec}}{the phase centre, in radians (0 and \code{-pi / 6}).}
      \item{\code{hour_angles}, \code{times}}{the track's ends, in hours (\code{c(-4, 4)}), and its
        number of steps (48).}
      \item{\code{band}, \code{channels}}{the band's edges, in Hz (\code{c(140e6, 160e6)}), and its
        number of equal channels (4).}
      \item{\code{freq}}{frequencies in Hz, in place of \code{band} and \code{channels}.}
      \item{\code{sources}}{point sources, n x 3: l, m and Jy; a fourth column is a spectral index.
        With no \code{image} either, there are nine of 0.4 to 1 Jy.}
      \item{\code{image}, \code{pixsize}, \code{epsilon}}{a sky in Jy per pixel, which adds to
        \code{sources}; its pixel size in radians; and the accuracy of its visibilities (1e-10).}
      \item{\code{reference}, \code{spectrum}, \code{dish}, \code{pointing}, \code{max_memory}}{as
        in \code{\link{wgrid_predict}}.}
      \item{\code{noise}, \code{seed}}{the standard deviation of each real and imaginary part, in Jy
        (0), and the seed of that noise (0). The weights are \code{1 / noise^2}, or 1.}
      \item{\code{nthreads}, \code{progress}, \code{warnings}}{as in \link{wgrid_options}.}
    }}
}
\value{A \code{\link{wgrid_observation}} of Stokes I. In its \code{antennas}, an east, north, up
  array stands at longitude 0.}
\examples{
sources <- data.frame(l = c(0, 0.05), m = c(0, -0.1), flux = c(1, 0.5))
obs <- wgrid_simulate(antennas = 20, sources = sources, noise = 0.5, seed = 1)
obs
plot(obs)
}
