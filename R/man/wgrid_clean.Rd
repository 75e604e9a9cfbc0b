\name{wgrid_clean}
\alias{wgrid_clean}
\alias{wgrid_restore}
\title{Deconvolve and Restore an Image}
\description{
  \code{wgrid_clean} images an observation and deconvolves it with Cotton-Schwab CLEAN, at one scale
  or several. \code{wgrid_restore} makes the restored image of a model from your own solver.
}
\usage{
wgrid_clean(obs, npix = NULL, pixsize = NULL, ...)
wgrid_restore(img, model, residual = NULL, ...)
}
\arguments{
  \item{obs, npix, pixsize}{as for \code{\link{wgrid_image}}.}
  \item{img}{an image from \code{\link{wgrid_image}}, \code{\link{wgrid_psf}} or \code{wgrid_clean},
    which gives the pixels and the beam.}
  \item{model, residual}{in Jy per pixel and Jy per beam. Each has the size of the image's pixels,
    or is a vector of them.}
  \item{\dots}{named options. \code{wgrid_restore} takes \code{nthreads} and \code{progress}.
    \code{wgrid_clean} takes those of \code{\link{wgrid_image}}, and:
    \describe{
      \item{\code{niter}}{the most minor iterations (100000).}
      \item{\code{gain}, \code{major_gain}}{the fraction of a peak that an iteration takes (0.1),
        and that a major cycle takes (0.8).}
      \item{\code{threshold}, \code{auto_threshold}}{stop when the peak is under either: in Jy (0),
        and in units of the noise (3).}
      \item{\code{region}}{nx x ny, logical: where components may go.}
      \item{\code{scales}}{the components' full widths at half maximum, in pixels, such as
        \code{c(0, 8, 16)}, or \code{"auto"} (0).}
      \item{\code{model}}{to start from.}
      \item{\code{dish}, \code{pointing}}{as in \link{wgrid_options}. The model is then the sky
        itself, and not the sky times the dish's beam.}
      \item{\code{verbosity}}{1 prints each major cycle's peak and flux.}
    }}
}
\details{
  Bands and Stokes parameters are cleaned jointly: a peak is found in their sum of squares, and
  taken from each.
}
\value{
  A \code{\link{wgrid_image}} that also has:
  \item{model}{in Jy per pixel.}
  \item{residual}{the dirty image of the data less the model's visibilities.}
  \item{restored}{the model smoothed by the beam, plus the residual.}
  \item{noise}{1.4826 times the residual's median absolute deviation, for each slice.}
  \item{iterations, major_cycles}{from \code{wgrid_clean}.}
  \item{stopped}{likewise, why: \code{"threshold"}, \code{"auto_threshold"}, \code{"niter"},
    \code{"epsilon"} (the residual is at the operator's accuracy), \code{"region"} (it is empty) or
    \code{"diverged"} (with a warning; the model is the best that was seen).}
}
\seealso{\code{\link{wgrid_show}}, \code{\link{wgrid_write_fits}}.}
\examples{
obs <- wgrid_simulate(times = 16, noise = 1, seed = 1)
img <- wgrid_clean(obs, weighting = "briggs", auto_threshold = 5)
sum(img$model)
img$stopped

positive <- wgrid_restore(img, pmax(img$model, 0), img$residual)
max(positive$restored)
}
