\name{wgrid_write_fits}
\alias{wgrid_write_fits}
\title{Write an Image as a FITS File}
\description{
  Writes \code{img$dirty} with a SIN-projection WCS, the frequency, the unit and the beam. A failed
  write leaves an old file whole. Needs CFITSIO when the package is installed.
}
\usage{wgrid_write_fits(file, img, ...)}
\arguments{
  \item{file}{the file's name.}
  \item{img}{a result of \code{\link{wgrid_image}}. To write another picture of the same field, such
    as the PSF or a reconstruction, put it in \code{img$dirty}.}
  \item{\dots}{\code{overwrite = TRUE} allows an existing file to be replaced.}
}
\value{\code{file}, invisibly.}
\examples{
img <- wgrid_image(wgrid_simulate(times = 16))
file <- tempfile(fileext = ".fits")
tryCatch(wgrid_write_fits(file, img, overwrite = TRUE),
         wgrid_error_unavailable = conditionMessage)
unlink(file)
}
