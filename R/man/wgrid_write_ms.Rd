\name{wgrid_write_ms}
\alias{wgrid_write_ms}
\alias{wgrid_write_uvfits}
\title{Write an Observation to a Measurement Set or a UVFITS File}
\description{
  \code{wgrid_write_ms} puts \code{obs$vis} into one column of a set that exists, or makes a new set
  with the data in \code{DATA}. \code{wgrid_write_uvfits} makes a file that reads back as \code{obs},
  to single precision. They need casacore and CFITSIO when the package is installed.
}
\usage{
wgrid_write_ms(path, obs, ...)
wgrid_write_uvfits(file, obs, ...)
}
\arguments{
  \item{path, file}{the name of the set or the file.}
  \item{obs}{a \link{wgrid_observation}.}
  \item{\dots}{named options; the last four are only for Measurement Sets:
    \describe{
      \item{\code{overwrite}}{\code{FALSE}. Needed to replace a UVFITS file, or the values in
        \code{DATA} or \code{CORRECTED_DATA}.}
      \item{\code{progress}, \code{warnings}}{as in \link{wgrid_options}.}
      \item{\code{column}}{\code{"MODEL_DATA"}. It is added if need be.}
      \item{\code{source}}{a field's name or number; by default the field at the phase centre of
        \code{obs}.}
      \item{\code{windows}}{their numbers, from 0, where frequencies do not tell them apart.}
      \item{\code{feeds}}{\code{"auto"}, \code{"linear"} or \code{"circular"}: the products in which
        a new set holds Stokes parameters.}
    }}
}
\details{
  In a set that exists, each sample is found by its time, antennas and frequency, so a selection can
  be written back. Stokes parameters become the set's products, and absent ones count as 0. Other
  samples keep their values, which in a new column are 0. No other column changes, even if the write
  fails or is interrupted. A new set or file appears whole or not at all.
}
\value{The name, invisibly.}
\seealso{\code{\link{wgrid_read}}; \code{\link{wgrid_predict}} for a model to write.}
\examples{
path <- tempfile(fileext = ".ms")
tryCatch({
  wgrid_write_ms(path, wgrid_simulate())
  obs <- wgrid_read(path, channels = 1:2)
  wgrid_write_ms(path, wgrid_predict(obs, sources = rbind(c(0.01, 0, 1))))
  wgrid_read(path, column = "MODEL_DATA")
}, wgrid_error_unavailable = conditionMessage)
unlink(path, recursive = TRUE)
}
