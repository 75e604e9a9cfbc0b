\name{wgrid_info}
\alias{wgrid_info}
\title{Describe an Operator's Plan}
\description{What the planner chose, and where the last call spent its time.}
\usage{wgrid_info(A)}
\arguments{\item{A}{a \code{\link{wgrid_operator}}.}}
\value{
  A list, to which later releases may add:
  \item{rows, channels, npix, pixsize}{the size of the problem.}
  \item{spectra, beams, terms}{the columns of \code{spectrum} (1 without), the \code{beams} (0
    without), and the terms that are added up, those of a \code{dish} among them.}
  \item{epsilon, precision, method, kernel, complex_image, normal, fft, nthreads}{the
    \link[=wgrid_options]{options} in force.}
  \item{isa}{the instruction set in use.}
  \item{grid, support, sigma}{the uv grid's size, the kernel's width and the oversampling.}
  \item{planes, w_support, w_sigma}{the same along w.}
  \item{samples, points}{how many samples are active, and how many points are gridded for them.}
  \item{memory}{working memory in bytes.}
  \item{time}{a list of seconds: \code{plan}, and the last call's \code{channels}, \code{spread},
    \code{planes}, \code{image} and \code{total}; and \code{convolution}, for its set-up.}
  \item{convolution}{a list with the \code{memory} and the point spread functions, \code{psfs}, that
    \code{normal = "convolution"} keeps.}
  \item{cluster}{only on a cluster: the \code{split} that was made, and \code{parts}, a data frame
    of each \code{worker}'s \code{rows}, \code{samples}, \code{planes}, \code{nthreads},
    \code{memory} and last \code{seconds}. Above, those amounts and \code{points} are then sums, a
    stage's time is the longest, \code{plan} and \code{total} include the transfers, and the grid
    is that of the largest plan.}
}
\examples{
obs <- wgrid_simulate(antennas = 16, times = 12)
A <- wgrid_operator(obs$uvw, obs$freq, 128, 1.5e-3)
dirty <- wgrid_adjoint(A, obs$vis)
str(wgrid_info(A))
}
