\name{wgrid_join}
\alias{wgrid_join}
\alias{wgrid_rephase}
\title{Join Observations, and Move Their Phase Centres}
\description{
  \code{wgrid_join} makes one observation of the rows of several. Equal frequencies share a channel;
  those that differ follow one another, and a row is flagged outside its own. Antennas keep their
  numbers. The observations must have the same Stokes parameters and one phase centre.

  \code{wgrid_rephase} gives the same sky about another phase centre: \code{uvw} is turned and the
  phases of \code{vis} are shifted.
}
\usage{
wgrid_join(...)
wgrid_rephase(obs, ra, dec, ...)
}
\arguments{
  \item{obs}{a \code{\link{wgrid_observation}}.}
  \item{ra, dec}{the new phase centre, in radians, in the frame of the old one.}
  \item{\dots}{the observations to join; and \code{nthreads} and \code{progress}, as in
    \link{wgrid_options}.}
}
\value{A \code{\link{wgrid_observation}}.}
\seealso{\code{\link{wgrid_select}}, \code{\link{wgrid_radec}}}
\examples{
low <- wgrid_simulate(band = c(100e6, 120e6), times = 8)
high <- wgrid_simulate(band = c(180e6, 200e6), times = 8, ra = 0.02)
wgrid_join(low, wgrid_rephase(high, low$ra, low$dec))
}
