\name{wgrid_reweight}
\alias{wgrid_reweight}
\title{Give an Operator Other Weights}
\description{Replaces an operator's weights, without planning again.}
\usage{wgrid_reweight(A, wgt)}
\arguments{
  \item{A}{an operator from \code{\link{wgrid_operator}}, or its adjoint or normal operator.}
  \item{wgt}{rows x channels, or a vector for the rows or else the channels, or \code{NULL} for
    none. With a third dimension it weights each slice of a stack apart.}
}
\value{
  A new operator, which shares the plan of \code{A} and may outlive it. \code{A} is unchanged, and
  what is inactive in \code{A} stays so.
}
\seealso{\code{\link{wgrid_weights}}.}
\examples{
obs <- wgrid_simulate(antennas = 16, times = 12)
A <- wgrid_operator(obs, 64, 2e-3)
uniform <- wgrid_weights(obs, 64, 2e-3, weighting = "uniform")
dirty <- wgrid_adjoint(wgrid_reweight(A, uniform), obs$vis) / sum(uniform)
}
