\name{wgrid_write_fits}
\alias{wgrid_write_fits}
\alias{wgrid_read_fits}
\title{Write and Read FITS Images}
\description{
  \code{wgrid_write_fits} writes one array of an image's pixels with a SIN-projection WCS, the unit
  and the beam. Several bands or Stokes parameters make a cube. A failed write leaves an old file
  whole. \code{wgrid_read_fits} reads such files, and WSClean's and CASA's. Both need CFITSIO when
  the package is installed.
}
\usage{
wgrid_write_fits(file, img, ...)
wgrid_read_fits(file, ...)
}
\arguments{
  \item{file}{the file's name.}
  \item{img}{a result of \code{\link{wgrid_image}} or the like. The pixels lie where \code{img$l}
    and \code{img$m} say, so crop those with them. A plain vector of as many pixels will do.}
  \item{\dots}{named options. Reading takes \code{progress} and \code{warnings}, as in
    \link{wgrid_options}. Writing takes \code{progress} and:
    \describe{
      \item{\code{what}}{\code{"dirty"} (the default), \code{"psf"}, \code{"model"},
        \code{"residual"} or \code{"restored"}.}
      \item{\code{overwrite}}{\code{TRUE} allows an existing file to be replaced.}
      \item{\code{for_wsclean}}{\code{TRUE} pads the image with zeros until the phase centre is
        pixel N / 2 + 1 on both axes, where WSClean's \code{-predict} takes it to be.}
    }}
}
\value{
  \code{wgrid_write_fits} gives \code{file}, invisibly. \code{wgrid_read_fits} gives a
  \code{\link{wgrid_image}} with one array of pixels: \code{model} if they are Jy per pixel, and
  otherwise \code{dirty}. It is nx x ny x Stokes x bands, with \code{l} and \code{m} rising,
  whatever the file's order. Blank pixels are \code{NaN}. A projection other than SIN, or a rotated
  one, is refused.
}
\examples{
img <- wgrid_image(wgrid_simulate(times = 16))
file <- tempfile(fileext = ".fits")
tryCatch(wgrid_read_fits(wgrid_write_fits(file, img, what = "psf")),
         wgrid_error_unavailable = conditionMessage)
unlink(file)
}
