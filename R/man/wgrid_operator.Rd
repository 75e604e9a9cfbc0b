\name{wgrid_operator}
\alias{wgrid_operator}
\alias{wgrid_operator-class}
\alias{wgrid_forward}
\alias{wgrid_adjoint}
\alias{wgrid_normal}
\alias{show,wgrid_operator-method}
\alias{print.wgrid_operator}
\title{A Planned Measurement Operator}
\description{
  Plans the operator of \link{wgrid-package} once, for many applications. It acts as a matrix of
  (rows * channels) x (nx * ny * k): see \link{wgrid_algebra}.

  \code{wgrid_operator(obs, npix, pixsize, ...)} models \code{obs$vis} from an image in Jy per pixel.
  It takes \code{uvw}, \code{freq} and the flags from the observation, and has no weights and no 1/n.
}
\usage{
wgrid_operator(uvw, freq, npix, pixsize, ..., cluster = NULL, split = "auto")

wgrid_forward(A, image)
wgrid_adjoint(A, vis)
wgrid_normal(A, image)
}
\arguments{
  \item{uvw, freq, npix, pixsize}{as in \code{\link{vis2dirty}}. An observation may stand for the
    first two.}
  \item{\dots}{named \link[=wgrid_options]{options}.}
  \item{cluster}{workers from \code{\link[parallel]{makeCluster}}, to share the work among.}
  \item{split}{with a cluster, how to share it: see \code{\link{wgrid_partition}}.}
  \item{A}{an operator, or any expression of operators.}
  \item{image}{nx x ny, or nx x ny x k with a \code{spectrum}; real unless \code{complex_image} is
    set. Or a stack of those along one more dimension, or a column of elements for each.}
  \item{vis}{complex or real, rows x channels; or a stack or columns likewise.}
}
\value{
  \code{wgrid_operator} returns an S4 object, whose slots are private.

  \code{wgrid_forward} returns complex visibilities, and \code{wgrid_adjoint} an image; of several
  slices, each returns a stack.

  \code{wgrid_normal} returns the adjoint of the forward result, in the shape that it was given,
  without ever holding all the visibilities. It holds \code{wgt} twice: for weighted least
  squares, make the operator with the square roots of the weights.
}
\section{Stacks}{
  Each slice of a result is within \code{epsilon} of its own exact value. The slices share
  \code{wgt} and \code{mask}, but with an observation these and its flags may also be rows x
  channels x s. If they differ among the slices, the operator holds a plan for each different one,
  and takes only stacks of s.
}
\section{Copies, saving and workers}{
  An operator shares \code{uvw}, \code{freq} and its options' arrays with the caller's
  variables until R code changes one of those, so such changes do not affect it. Code that changes
  a vector by reference, such as \code{set} of \pkg{data.table}, must be given a copy.

  Copies of an operator share one plan, whose memory returns when the last is collected.

  \code{\link{saveRDS}}, \code{\link{save}} and the \pkg{parallel} package carry the inputs but not
  the plan, which is made again on first use. The saved form has a version, and later releases
  read earlier ones.
}
\section{On a cluster}{
  Each worker is sent its own rows once, and keeps their plan until the operator is collected.
  \code{wgrid_normal} then moves only images. The workers need the same version of \pkg{wgrid},
  which they load themselves. Workers whose part is empty are left out.

  \code{nthreads} and \code{max_memory} hold for each worker. By default, the workers on one
  machine share its threads. The progress bar is that of the slowest worker. Results
  meet \code{epsilon} with any number of workers, but their last bits depend on that number.

  A worker that has died, or is silent for the cluster's \code{timeout}, gives an error of class
  \code{wgrid_error_worker} that names it. An interrupt stops the workers too, and leaves the
  cluster fit for use.

  A saved or forked copy of the operator has no cluster, and does all the work itself.
}
\seealso{
  \code{\link{wgrid_info}}, \code{\link{wgrid_reweight}}, \code{\link{wgrid_spectrum}},
  \code{vignette("wgrid")}.
}
\examples{
obs <- wgrid_simulate(antennas = 16, times = 12)
A <- wgrid_operator(obs$uvw, obs$freq, 64, 1.5e-3)
A

x <- matrix(rnorm(64 * 64), 64)
y <- wgrid_forward(A, x)
c(sum(Mod(y)^2), sum(x * wgrid_adjoint(A, y)), sum(x * wgrid_normal(A, x)))

dim(A \%*\% x)
dim(t(A) \%*\% y)
dim(wgrid_forward(A, array(x, c(64, 64, 4))))

cl <- parallel::makeCluster(2)
B <- wgrid_operator(obs$uvw, obs$freq, 64, 1.5e-3, cluster = cl)
sum(x * wgrid_normal(B, x))
parallel::stopCluster(cl)
}
