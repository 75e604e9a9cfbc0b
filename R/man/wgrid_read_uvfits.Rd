\name{wgrid_read_uvfits}
\alias{wgrid_read_uvfits}
\alias{wgrid_observation}
\alias{print.wgrid_observation}
\title{Read an Observation from a UVFITS File}
\description{
  Reads one polarisation product of one source. Needs CFITSIO when the package is installed.
}
\usage{wgrid_read_uvfits(file, ...)}
\arguments{
  \item{file}{the file's name; it may be compressed by gzip. A leading \code{~} is expanded as
    usual in R. Brackets and the like mean nothing special.}
  \item{\dots}{named options:
    \describe{
      \item{\code{stokes}}{\code{"I"} (the default), \code{"Q"}, \code{"U"}, \code{"V"}, or a
        correlation such as \code{"RR"} or \code{"XY"}. A file with one parallel hand gives it as I.}
      \item{\code{source}}{a name or the file's number; needed if there are several.}
      \item{\code{channels}}{indices, counting from 1 across all IFs.}
      \item{\code{ignore_flags}}{\code{FALSE}. If \code{TRUE}, take the size of a negative weight.
        A zero weight or a \code{NaN} stays flagged.}
      \item{\code{autocorrelations}}{\code{FALSE}: leave them out.}
      \item{\code{share}}{\code{c(k, n)}: read only the \code{k}th of \code{n} equal parts of the
        file.}
      \item{\code{progress}, \code{warnings}}{as in \link{wgrid_options}.}
    }}
}
\value{
  A list of class \code{wgrid_observation}, which prints as a summary and plots as its uv coverage:
  \item{uvw}{rows x 3, in metres. Signs are turned so that default options give l to the east and
    m to the north.}
  \item{freq}{each channel's frequency in Hz.}
  \item{vis, wgt, mask}{rows x channels: complex, never negative, and \code{FALSE} where flagged.}
  \item{ra, dec, equinox}{the phase centre in radians, and its equinox in years (0 if unknown).}
  \item{time}{each row's Modified Julian Date, in days.}
  \item{antenna1, antenna2}{each row's antennas, by the file's numbers.}
  \item{telescope, object}{names.}
}
\seealso{\code{\link{wgrid_image}}; \code{\link{wgrid_simulate}} for an observation without a file.}
\examples{
file <- system.file("extdata", "point-source.uvfits", package = "wgrid")
obs <- tryCatch(wgrid_read_uvfits(file, channels = 1:2),
                wgrid_error_unavailable = conditionMessage)
obs
}
