\name{wgrid_predict}
\alias{wgrid_predict}
\title{Predict the Visibilities of a Model}
\description{
  Replaces an observation's visibilities with those of \code{sources} plus \code{image}, in Jy, so
  without the operator's 1/n. Flagged samples get their values too.
}
\usage{wgrid_predict(obs, ...)}
\arguments{
  \item{obs}{a \code{\link{wgrid_observation}}.}
  \item{\dots}{named options:
    \describe{
      \item{\code{sources}}{unpolarised point sources, n x 3: l, m and Jy. A fourth column is a
        spectral index.}
      \item{\code{reference}}{the frequency of those fluxes, in Hz; by default halfway between the
        least and the greatest.}
      \item{\code{image}}{Jy per pixel: nx x ny, or with a slice for each of \code{obs$stokes}. One
        slice for several is unpolarised. Or a \code{\link{wgrid_image}} with a \code{model}; each
        channel then sees its nearest band.}
      \item{\code{pixsize}, \code{center}}{of an \code{image} that is an array: its pixels' size in
        radians, and l and m of its central pixel (\code{c(0, 0)}).}
      \item{\code{spectrum}}{channels x k. The image is then nx x ny x k, or nx x ny x k x Stokes.}
      \item{\code{dish}, \code{pointing}}{the diameter in metres of a dish whose Airy beam
        multiplies the whole sky, and l and m of its axis (\code{c(0, 0)}).}
      \item{\code{epsilon}}{the accuracy of the image's visibilities (1e-10). Those of the sources
        are exact.}
      \item{\code{max_memory}, \code{nthreads}, \code{progress}, \code{warnings}}{as in
        \link{wgrid_options}.}
    }}
}
\value{\code{obs} with another \code{vis}.}
\seealso{\code{\link{wgrid_simulate}}, \code{\link{wgrid_lm}}}
\examples{
sources <- data.frame(l = c(0, 0.1), m = 0, flux = c(1, 0.1), index = c(-0.7, 0))
obs <- wgrid_simulate(sources = sources, times = 8)
obs$vis <- obs$vis - wgrid_predict(obs, sources = sources[1, ])$vis
wgrid_image(obs, 128, 2e-3)
}
