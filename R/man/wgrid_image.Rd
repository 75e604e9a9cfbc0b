\name{wgrid_image}
\alias{wgrid_image}
\alias{wgrid_psf}
\alias{wgrid_weights}
\alias{print.wgrid_image}
\title{Weight and Image an Observation}
\description{
  \code{wgrid_image} makes the dirty image and the point spread function, and fits the beam.
  \code{wgrid_psf} leaves out the dirty image. \code{wgrid_weights} gives the weights that they use.
}
\usage{
wgrid_image(obs, npix = NULL, pixsize = NULL, ...)
wgrid_psf(obs, npix = NULL, pixsize = NULL, ...)
wgrid_weights(obs, npix = NULL, pixsize = NULL, ...)
}
\arguments{
  \item{obs}{a \code{\link{wgrid_observation}}, or a list with its \code{uvw}, \code{freq} and
    \code{vis} and any of its other members. Only \code{wgrid_image} needs \code{vis}.}
  \item{npix, pixsize}{the pixels on a side, and their size in radians: one number or two. By
    default a pixel is a quarter of the finest fringe, and a side has 256 to 2048.}
  \item{\dots}{named options:
    \describe{
      \item{\code{weighting}}{\code{"natural"} (the default), \code{"uniform"} or \code{"briggs"}.}
      \item{\code{robust}}{for Briggs weights: from -2, near uniform, to 2, near natural (0).}
      \item{\code{taper}}{the full width at half maximum, in radians, of a Gaussian that smooths the
        image (0).}
      \item{\code{uv_range}}{the uv distances to use, in wavelengths (\code{c(0, Inf)}).}
      \item{\code{channels_out}}{the number of bands, with equal numbers of channels (1).}
    }
    and those of \link{wgrid_options}. Here \code{wgt} replaces \code{obs$wgt}, \code{mask} adds to
    the observation's flags, and \code{divide_by_n} has no effect.}
}
\value{
  \code{wgrid_weights} returns an array like \code{obs$vis}, which includes \code{obs$wgt} and is 0
  where a sample is flagged.

  \code{wgrid_image} returns a list of class \code{wgrid_image}, which prints as a summary. With
  several Stokes parameters or bands, the pixels are nx x ny x Stokes x bands, and \code{freq},
  \code{bandwidth} and the beam have a value for each band. Each slice is weighted and imaged as if
  it were alone.
  \item{dirty}{nx x ny, in Jy per beam: a point source of S Jy reads S anywhere in the field.}
  \item{psf}{nx x ny, with a peak of 1.}
  \item{l, m}{the direction cosines along each index, to the east and to the north.}
  \item{beam}{a list: \code{major} and \code{minor}, the full widths at half maximum, and
    \code{angle}, from north through east, all in radians.}
  \item{pixsize, center}{two numbers each.}
  \item{ra, dec, equinox, telescope, object, stokes, radesys, specsys}{as in the observation.}
  \item{freq, bandwidth}{of the channels that are not wholly flagged, in Hz.}
  \item{time}{the first Modified Julian Date, or 0 if unknown.}
}
\seealso{\code{\link{wgrid_clean}}, \code{\link{wgrid_show}}, \code{\link{wgrid_write_fits}}.}
\examples{
obs <- wgrid_simulate(times = 16)
img <- wgrid_image(obs, weighting = "briggs", robust = 0.5)
img

range(wgrid_weights(obs, 256, img$pixsize, weighting = "uniform"))
}
