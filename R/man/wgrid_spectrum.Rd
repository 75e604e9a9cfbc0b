\name{wgrid_spectrum}
\alias{wgrid_spectrum}
\title{A Basis in Frequency}
\description{Makes Taylor terms or bands, for the \link[=wgrid_options]{option} \code{spectrum}.}
\usage{wgrid_spectrum(freq, terms, ...)}
\arguments{
  \item{freq}{the frequency of each channel in Hz, in any order.}
  \item{terms}{the number of columns.}
  \item{\dots}{named options:
    \describe{
      \item{\code{kind}}{\code{"taylor"}, the default: column j is \code{((freq - f0) / f0)^(j - 1)}.
        The first image is then the sky at f0, and the second over the first its spectral index.
        \code{"bands"}: column j is 1 in the j-th of \code{terms} runs of channels, of equal count
        in rising frequency. The images are then a cube.}
      \item{\code{reference}}{f0, in Hz; by default halfway between the least and greatest
        frequency.}
    }
  }
}
\value{A matrix of channels x \code{terms}.}
\seealso{\code{\link{wgrid_operator}}.}
\examples{
obs <- wgrid_simulate(antennas = 16, times = 12)
A <- wgrid_operator(obs, 64, 2e-3, spectrum = wgrid_spectrum(obs$freq, 2))
dim(wgrid_adjoint(A, obs$vis))
}
