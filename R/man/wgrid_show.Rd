\name{wgrid_show}
\alias{wgrid_show}
\alias{plot.wgrid_image}
\alias{plot.wgrid_observation}
\title{Draw an Image or the uv Coverage}
\description{
  Draws an image with east to the left, labelled axes and a colour bar, or the uv coverage of an
  observation.
}
\usage{
wgrid_show(x, file = NULL, what = "dirty", title = NULL, ...)

\method{plot}{wgrid_image}(x, ..., main = NULL, title = main)
\method{plot}{wgrid_observation}(x, ..., main = NULL, title = main)
}
\arguments{
  \item{x}{a result of \code{\link{wgrid_image}}, a \code{\link{wgrid_observation}}, or a real
    matrix such as a result of \code{\link{vis2dirty}}.}
  \item{file}{a name that ends in \file{.png}, \file{.jpg}, \file{.pdf} or \file{.svg}, for which
    no display is needed. By default the picture goes to the current device.}
  \item{what}{of an image: \code{"dirty"} or \code{"psf"}.}
  \item{title, main}{the title. By default it names the object and the telescope.}
  \item{\dots}{for \code{plot}, \code{file} and \code{what}. \code{wgrid_show} takes no more.}
}
\details{
  The axes of an image are its direction cosines, read as radians and given in the angular unit
  that suits them. \code{\link{points}} and the like draw over it in that unit. Where the device
  has fewer pixels than the image, each shows the value of greatest size that it covers, so that no
  point source is lost.

  The coverage shows the unflagged samples and their mirror images. Of a large observation it
  shows those among 200,000 evenly spread samples.
}
\value{\code{x}, invisibly.}
\examples{
obs <- wgrid_simulate(times = 16)
wgrid_show(obs)

img <- wgrid_image(obs)
plot(img)
points(0, 0, cex = 3, col = "white")

file <- tempfile(fileext = ".pdf")
wgrid_show(img, file = file, what = "psf")
unlink(file)
}
