\name{wgrid_select}
\alias{wgrid_select}
\title{Take Part of an Observation}
\description{
  Copies some rows, channels or Stokes parameters. What is not named is kept whole, and a row must
  meet every condition.
}
\usage{wgrid_select(obs, ...)}
\arguments{
  \item{obs}{a \code{\link{wgrid_observation}}.}
  \item{\dots}{named options:
    \describe{
      \item{\code{rows}, \code{channels}}{positive indices in any order, or a logical value for
        each.}
      \item{\code{antennas}}{numbers as in \code{obs$antenna1}. Both ends of a row must be among
        them.}
      \item{\code{time}}{the first and last Modified Julian Date, as in \code{obs$time}.}
      \item{\code{stokes}}{some of \code{obs$stokes}: \code{"I"}, \code{"IV"} or
        \code{c("XX", "YY")}.}
      \item{\code{nthreads}, \code{progress}, \code{warnings}}{as in \link{wgrid_options}.}
    }}
}
\value{A \code{\link{wgrid_observation}}.}
\seealso{\code{\link{wgrid_join}}}
\examples{
obs <- wgrid_simulate()
wgrid_select(obs, antennas = 1:8, channels = obs$freq < 150e6)
}
