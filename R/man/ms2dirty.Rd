\name{ms2dirty}
\alias{ms2dirty}
\alias{dirty2ms}
\title{The Transforms with the Paper's Arguments}
\description{
  \code{\link{vis2dirty}} and \code{\link{dirty2vis}}, with the arguments of appendix B of Arras
  et al. (2021). \code{NULL} stands for an absent argument.
}
\usage{
ms2dirty(uvw, freq, ms, wgt = NULL, npix_x, npix_y, pixsize_x, pixsize_y,
         nu = NULL, nv = NULL, epsilon = NULL, do_wstacking = NULL,
         nthreads = NULL, verbosity = NULL, mask = NULL)
dirty2ms(uvw, freq, dirty, wgt = NULL, pixsize_x, pixsize_y,
         nu = NULL, nv = NULL, epsilon = NULL, do_wstacking = NULL,
         nthreads = NULL, verbosity = NULL, mask = NULL)
}
\arguments{
  \item{uvw, freq, dirty}{as in \code{\link{dirty2vis}}.}
  \item{ms}{the visibilities, rows x channels.}
  \item{npix_x, npix_y}{the image's size, odd or even.}
  \item{pixsize_x, pixsize_y}{the size of a pixel in radians.}
  \item{nu, nv}{ignored, as in the paper.}
  \item{do_wstacking}{the option \code{do_wgridding}, which is on by default.}
  \item{wgt, epsilon, nthreads, verbosity, mask}{the \link[=wgrid_options]{options} of these names.}
}
\value{
  \code{ms2dirty} returns a real matrix of \code{npix_x} x \code{npix_y}, and \code{dirty2ms} a
  complex one of rows x channels.
}
\seealso{\link{wgrid-package} for the equation and the paper.}
\examples{
obs <- wgrid_simulate(antennas = 12, times = 10)
dirty <- ms2dirty(obs$uvw, obs$freq, obs$vis, NULL, 64, 48, 1e-3, 1e-3,
                  0, 0, 1e-5, TRUE, 1, 0, NULL)
ms <- dirty2ms(obs$uvw, obs$freq, dirty, NULL, 1e-3, 1e-3, 0, 0, 1e-5, TRUE, 1, 0, NULL)
dim(ms)
}
