\name{wgrid_algebra}
\alias{wgrid_algebra}
\alias{wgrid_diagonal}
\alias{wgrid_linear}
\alias{wgrid_norm}
\alias{\%*\%,wgrid_operator,ANY-method}
\alias{\%*\%,ANY,wgrid_operator-method}
\alias{\%*\%,wgrid_operator,wgrid_operator-method}
\alias{Arith,wgrid_operator,ANY-method}
\alias{Arith,ANY,wgrid_operator-method}
\alias{Arith,wgrid_operator,wgrid_operator-method}
\alias{crossprod,wgrid_operator,ANY-method}
\alias{crossprod,ANY,wgrid_operator-method}
\alias{crossprod,wgrid_operator,wgrid_operator-method}
\alias{Conj,wgrid_operator-method}
\alias{as.matrix.wgrid_operator}
\alias{cbind.wgrid_operator}
\alias{rbind.wgrid_operator}
\alias{t.wgrid_operator}
\alias{dim.wgrid_operator}
\title{The Algebra of Operators}
\description{
  Operators are scaled, added, multiplied and joined as matrices are. Each result is an operator
  again, and nothing is computed until it is applied.
  \tabular{ll}{
    \code{A \%*\% x} \tab apply to an array, a stack or columns; the result has a column for each \cr
    \code{t(A)} \tab the adjoint, which conjugates; \code{crossprod(A, y)} applies it \cr
    \code{t(A) \%*\% A}, \code{crossprod(A)} \tab \code{\link{wgrid_normal}}, wherever it stands \cr
    \code{2 * A}, \code{A / 2}, \code{-A} \tab scale by a real or complex number \cr
    \code{A + B}, \code{A - B}, \code{A \%*\% B} \tab add and compose \cr
    \code{rbind(A, B)}, \code{cbind(A, B)} \tab join \cr
    \code{Conj(A)} \tab conjugate the input and the result \cr
    \code{as.matrix(A)} \tab the matrix, of up to \eqn{2^{26}}{2^26} entries \cr
    \code{dim(A)}, \code{print(A)} \tab the size, and a summary
  }
}
\usage{
wgrid_diagonal(d)
wgrid_linear(forward, adjoint, size)
wgrid_norm(A)
}
\arguments{
  \item{d}{real or complex values to multiply by, element by element. They may have the shape of
    an image or of the visibilities.}
  \item{forward}{a function that takes a vector of n and returns m numbers. It is called once for
    each column or slice. Or, as the only argument, a dense or sparse matrix.}
  \item{adjoint}{its adjoint: \code{Re(sum(Conj(y) * forward(x)))} must equal
    \code{Re(sum(Conj(adjoint(y)) * x))}.}
  \item{size}{\code{c(m, n)}. Or a list of the dims of the result and of the input, and the
    functions are then given arrays.}
  \item{A}{an operator.}
}
\details{
  Dense matrices and those of \pkg{Matrix} may stand in sums and joins, and to the left in a
  product. To the right of an operator a matrix is data, and is transformed at once;
  \code{A \%*\% wgrid_linear(M)} is the operator.

  Without \code{complex_image} an operator is linear only over the real numbers, and every adjoint
  is the true one under the real part of the inner product. If \code{M} is \code{as.matrix(A)},
  then \code{t(A) \%*\% y} is \code{Re(Conj(t(M)) \%*\% y)}. If one part of a sum or of
  \code{rbind} takes only real images then so does the whole, and its adjoint is real.
}
\value{
  \code{wgrid_diagonal} and \code{wgrid_linear} return operators.

  \code{wgrid_norm} returns the largest singular value, to 1\%: the most by which \code{A} lengthens
  an input, a real one if it takes only those. It is approached from below, in at most about 60
  applications of \code{crossprod(A)}, and uses none of the session's random numbers.
}
\seealso{\code{\link{wgrid_operator}}.}
\examples{
obs <- wgrid_simulate(antennas = 12, times = 10)
pointed <- function(l) wgrid_operator(obs, 16, 5e-3, dish = 10, pointing = c(l, 0))
mosaic <- rbind(pointed(-0.02), pointed(0.02))

N <- crossprod(mosaic) + 0.1 * wgrid_diagonal(matrix(1, 16, 16))
N
step <- 1 / (1.01 * wgrid_norm(N))

W <- wgrid_linear(cumsum, function(y) rev(cumsum(rev(y))), c(256, 256))
dim(mosaic \%*\% W \%*\% rnorm(256))
}
