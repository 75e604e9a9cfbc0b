\name{vis2dirty}
\alias{vis2dirty}
\alias{dirty2vis}
\title{Transform Visibilities to an Image, or Back}
\description{
  \code{dirty2vis} applies the measurement operator of \link{wgrid-package} and \code{vis2dirty}
  its adjoint. Each plans afresh; for repeated use, keep a \code{\link{wgrid_operator}}.
}
\usage{
vis2dirty(uvw, freq, vis, npix, pixsize, ...)
dirty2vis(uvw, freq, dirty, pixsize, ...)
}
\arguments{
  \item{uvw}{baselines in metres: a matrix or data frame of rows x 3.}
  \item{freq}{the frequency of each channel in Hz, in any order.}
  \item{vis}{complex or real visibilities: rows x channels, or those as one vector, or a stack
    of rows x channels x s.}
  \item{dirty}{an image, real unless \code{complex_image} is set. Its first index runs along l and
    its second along m. With a \code{spectrum} it is nx x ny x k. One more dimension makes a stack.}
  \item{npix}{the pixels on a side: one number or two.}
  \item{pixsize}{the size of a pixel in radians: one number or two.}
  \item{\dots}{named \link[=wgrid_options]{options}.}
}
\value{
  \code{vis2dirty} returns an image, which is a plain sum: nothing is divided by
  the weights. \code{dirty2vis} returns a complex matrix of rows x channels. Of a stack, each
  returns a stack.
}
\seealso{\code{\link{wgrid_image}} for an image in Jy per beam.}
\examples{
uvw <- matrix(runif(3000, -100, 100), ncol = 3)
freq <- c(1.4e9, 1.5e9)
sky <- matrix(0, 64, 64)
sky[20, 45] <- 1

vis <- dirty2vis(uvw, freq, sky, 5e-4, epsilon = 1e-8)
max(Mod(vis - dirty2vis(uvw, freq, sky, 5e-4, method = "direct")))

dirty <- vis2dirty(uvw, freq, vis, 64, 5e-4)
which(dirty == max(dirty), arr.ind = TRUE)
}
