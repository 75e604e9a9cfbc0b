% Written by tools/option_help.py from doc/reference.md.
\name{wgrid_options}
\alias{wgrid_options}
\title{Options of the Operator}
\description{
  Named arguments of \code{\link{vis2dirty}}, \code{\link{dirty2vis}},
  \code{\link{wgrid_operator}} and the imaging functions. Write their names in full.
  Defaults are in brackets, and \code{NULL} stands for them.
}
\section{What is computed}{
  \describe{
    \item{\code{wgt}}{[none] rows x channels, or one for each row. It multiplies in both directions:
      \code{wgrid_normal} holds it twice, so pass square roots for weighted least squares.}
    \item{\code{mask}}{[none] rows x channels, logical or numeric; 0 makes a sample inactive.}
    \item{\code{w_range}}{[0, Inf] only samples with low <= |w| < high, in wavelengths, are active.}
    \item{\code{do_wgridding}}{[\code{TRUE}] \code{FALSE}: w is 0 and n is 1.}
    \item{\code{divide_by_n}}{[\code{TRUE}] \code{FALSE}: no 1/n.}
    \item{\code{center}}{[0, 0] the direction cosines of the central pixel, for facets.}
    \item{\code{flip_u}, \code{flip_v}, \code{flip_w}}{[\code{FALSE}] negate that column of
      \code{uvw}, to match other conventions (doc/conventions.md).}
  }
}
\section{How it is computed}{
  \describe{
    \item{\code{epsilon}}{[1e-6; in single, 1e-4] the greatest relative rms error: see accuracy
      (doc/accuracy.md).}
    \item{\code{precision}}{[\code{"double"}] or \code{"single"}. Octave returns that class, and its
      one-call functions default to the class of their input. R always returns doubles.}
    \item{\code{method}}{[\code{"gridding"}] \code{"direct"}: the exact sum, for checking.}
    \item{\code{kernel}}{[\code{"optimal"}] \code{"es"}: the paper's modified ES kernel.}
    \item{\code{sigma}}{[the planner's] the least and greatest oversampling. A range that cannot
      meet \code{epsilon} is refused; a low one may cost adjointness.}
    \item{\code{nthreads}}{[0] 0: all that the process may use, obeying \code{OMP_NUM_THREADS},
      \code{OMP_THREAD_LIMIT} and R's check limit. A forked process uses one. The result does not
      depend on it.}
    \item{\code{max_memory}}{[the planner's] bytes of working memory. Less may be slower; too little
      is refused with the amount needed.}
  }
}
\section{What is said}{
  \describe{
    \item{\code{verbosity}}{[0] 1: the plan and the stage times; 2: more.}
    \item{\code{progress}}{[on when interactive] a bar, once a call has run for two seconds.}
    \item{\code{warnings}}{[\code{TRUE}] warn of likely slips, such as \code{freq} in MHz or
      \code{pixsize} in degrees.}
  }
}
\seealso{\link{wgrid-package} for the equation.}
\examples{
obs <- wgrid_simulate(antennas = 12, times = 10)

# A facet, from the first two channels, in single precision.
facet <- vis2dirty(obs$uvw, obs$freq, obs$vis, 64, 1e-3, center = c(0.1, -0.05),
                   mask = col(obs$vis) <= 2, precision = "single", verbosity = 1)
}
