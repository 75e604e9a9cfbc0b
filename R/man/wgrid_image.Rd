\name{wgrid_image}
\alias{wgrid_image}
\alias{wgrid_weights}
\alias{print.wgrid_image}
\title{Weight and Image an Observation}
\description{
  \code{wgrid_image} makes the dirty image and the point spread function, and fits the beam.
  \code{wgrid_weights} gives the weights that it uses.
}
\usage{
wgrid_image(obs, npix = NULL, pixsize = NULL, ...)
wgrid_weights(obs, npix = NULL, pixsize = NULL, ...)
}
\arguments{
  \item{obs}{a \code{\link{wgrid_observation}}, or a list with its \code{uvw}, \code{freq} and
    \code{vis} and any of its other members. \code{wgrid_weights} needs no \code{vis}.}
  \item{npix, pixsize}{the pixels on a side, and their size in radians: one number or two. By
    default a pixel is a quarter of the finest fringe, and a side has 256 to 2048.}
  \item{\dots}{named options:
    \describe{
      \item{\code{weighting}}{\code{"natural"} (the default), \code{"uniform"} or \code{"briggs"}.}
      \item{\code{robust}}{for Briggs weights: from -2, near uniform, to 2, near natural (0).}
    }
    and those of \link{wgrid_options}. Here \code{wgt} replaces \code{obs$wgt}, \code{mask} adds to
    the observation's flags, and \code{divide_by_n} has no effect.}
}
\value{
  \code{wgrid_weights} returns a matrix of rows x channels, which includes \code{obs$wgt} and is 0
  where a sample is flagged.

  \code{wgrid_image} returns a list of class \code{wgrid_image}, which prints as a summary:
  \item{dirty}{nx x ny, in Jy per beam: a point source of S Jy reads S anywhere in the field.}
  \item{psf}{nx x ny, with a peak of 1.}
  \item{l, m}{the direction cosines along each index, to the east and to the north.}
  \item{beam}{a list: \code{major} and \code{minor}, the full widths at half maximum, and
    \code{angle}, from north through east, all in radians.}
  \item{pixsize, center}{two numbers each.}
  \item{ra, dec, equinox, telescope, object}{as in the observation.}
  \item{freq, bandwidth}{in Hz.}
  \item{time}{the first Modified Julian Date, or 0 if unknown.}
}
\seealso{\code{\link{wgrid_show}}, \code{\link{wgrid_write_fits}}.}
\examples{
obs <- wgrid_simulate(times = 16)
img <- wgrid_image(obs, weighting = "briggs", robust = 0.5)
img

range(wgrid_weights(obs, 256, img$pixsize, weighting = "uniform"))
}
