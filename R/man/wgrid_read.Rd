\name{wgrid_read}
\alias{wgrid_read}
\alias{wgrid_read_ms}
\alias{wgrid_read_uvfits}
\alias{wgrid_observation}
\alias{print.wgrid_observation}
\title{Read an Observation from a Measurement Set or a UVFITS File}
\description{
  Reads one source, in one or several Stokes parameters. \code{wgrid_read} takes either format, and
  knows it by its content. Measurement Sets need casacore when the package is installed, and UVFITS
  needs CFITSIO. Reading changes nothing on disk.
}
\usage{
wgrid_read(path, ...)
wgrid_read_ms(path, ...)
wgrid_read_uvfits(file, ...)
}
\arguments{
  \item{path, file}{the name of the set or the file; UVFITS may be compressed by gzip. A leading
    \code{~} is expanded as usual in R. Brackets, \code{$} and the like mean nothing special.}
  \item{\dots}{named options:
    \describe{
      \item{\code{stokes}}{\code{"I"} (the default), \code{"Q"}, \code{"U"}, \code{"V"}, or a
        correlation such as \code{"RR"}; or several, as \code{"IQUV"} or \code{c("XX", "YY")}. A file
        with one parallel hand gives it as I.}
      \item{\code{source}}{the name or the file's number of a source or a field; needed if there are
        several. Fields count from 0.}
      \item{\code{channels}}{indices, counting from 1 across all IFs or windows.}
      \item{\code{ignore_flags}}{\code{FALSE}. If \code{TRUE}, disregard flags, and take the size of
        a negative weight. A zero weight or a \code{NaN} stays flagged.}
      \item{\code{autocorrelations}}{\code{FALSE}: leave them out.}
      \item{\code{share}}{\code{c(k, n)}: read only the \code{k}th of \code{n} equal parts of the
        rows.}
      \item{\code{column}}{of a Measurement Set: \code{"CORRECTED_DATA"} if it has that, and else
        \code{"DATA"}.}
      \item{\code{windows}}{its spectral windows' numbers, from 0; by default all that have rows.
        Their channels follow one another, and rows of one time and baseline become one.}
      \item{\code{progress}, \code{warnings}}{as in \link{wgrid_options}.}
    }}
}
\value{
  A list of class \code{wgrid_observation}, which prints as a summary and plots as its uv coverage:
  \item{uvw}{rows x 3, in metres. Signs are turned so that default options give l to the east and
    m to the north.}
  \item{freq, channel_width}{each channel's frequency and, where known, its width, in Hz.}
  \item{vis, wgt, mask}{rows x channels, or rows x channels x Stokes parameters: complex, never
    negative, and \code{FALSE} where flagged.}
  \item{stokes}{the names of those slices.}
  \item{ra, dec, equinox}{the phase centre in radians, and its equinox in years (0 if unknown).}
  \item{radesys, specsys}{the frames of the centre and of the frequencies, as FITS names them.}
  \item{time}{each row's Modified Julian Date, in days.}
  \item{antenna1, antenna2}{each row's antennas, by the file's numbers.}
  \item{antennas, antenna_numbers}{where known, geocentric positions in metres, and their numbers.}
  \item{telescope, object}{names.}
}
\seealso{
  \code{\link{wgrid_write_ms}}; \code{\link{wgrid_image}}; \code{\link{wgrid_simulate}} for an
  observation without a file.
}
\examples{
file <- system.file("extdata", "point-source.uvfits", package = "wgrid")
obs <- tryCatch(wgrid_read(file, channels = 1:2), wgrid_error_unavailable = conditionMessage)
obs
}
