\name{wgrid_show}
\alias{wgrid_show}
\alias{plot.wgrid_image}
\alias{plot.wgrid_observation}
\title{Draw an Image or an Observation}
\description{
  Draws an image with east to the left, its beam and a colour bar; or an observation's uv coverage,
  or its amplitudes against uv distance.
}
\usage{
wgrid_show(x, file = NULL, what = NULL, title = NULL, ...)

\method{plot}{wgrid_image}(x, ..., main = NULL, title = main)
\method{plot}{wgrid_observation}(x, ..., main = NULL, title = main)
}
\arguments{
  \item{x}{an image, as from \code{\link{wgrid_image}}; a \code{\link{wgrid_observation}}; or a real
    matrix or a stack of them, such as a result of \code{\link{vis2dirty}}.}
  \item{file}{a name that ends in \file{.png}, \file{.jpg}, \file{.pdf} or \file{.svg}, for which
    no display is needed. If writing fails, an older file stays as it was. By default the picture
    goes to the current device.}
  \item{what}{of an image: \code{"restored"} (the default, if it has one), \code{"dirty"},
    \code{"psf"}, \code{"model"} or \code{"residual"}. Of an observation: \code{"coverage"} (the
    default) or \code{"amplitude"}.}
  \item{title, main}{plain text, or an expression. By default it names the object, the telescope and
    what is shown.}
  \item{\dots}{the options below; for \code{plot}, also \code{file} and \code{what}.}
}
\section{Options}{
  \describe{
    \item{\code{slice}}{of several: its number, \code{c(stokes, band)}, or a name such as
      \code{"Q"}. By default the first.}
    \item{\code{stretch}}{\code{"linear"}, \code{"asinh"} or \code{"log"}. The default is
      \code{"asinh"} for a model or a deep restored image, and else \code{"linear"}.}
    \item{\code{limits}}{\code{c(low, high)} of the colours or amplitudes, in Jy (per beam or pixel).
      An infinite one follows the data.}
    \item{\code{zoom}}{\code{c(l1, l2, m1, m2)} in radians, half the width of a box about the middle,
      or \code{"all"}. A matrix counts in pixels and an observation in wavelengths. By default a
      large image that is mostly empty is cut to its emission.}
    \item{\code{contours}}{levels in Jy, or \code{TRUE} for levels that double from three times the
      noise. Negative ones are dashed.}
    \item{\code{axes}}{\code{"offset"} from the phase centre (the default), or \code{"radec"}.}
  }
}
\details{
  Offsets are direction cosines, read as radians and given in the angular unit that suits them.
  \code{\link{points}} and the like draw over the picture in that unit. An image with more pixels
  than the device is reduced so that no peak is lost.

  The coverage shows the unflagged samples and their mirror images. Of a large observation, samples
  that would be drawn in the same place are drawn once.
}
\value{\code{x}, invisibly.}
\examples{
obs <- wgrid_simulate(times = 16)
wgrid_show(obs)
wgrid_show(obs, what = "amplitude")

img <- wgrid_image(obs)
plot(img)
points(0, 0, cex = 3, col = "white")
plot(img, axes = "radec", stretch = "asinh", contours = TRUE)

file <- tempfile(fileext = ".pdf")
wgrid_show(img, file = file, what = "psf")
unlink(file)
}
