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
    \item{\code{wgt}}{[none] rows x channels, or a vector with a value for each row or else each
      channel. It multiplies in both directions: \code{wgrid_normal} holds it twice, so pass square
      roots for weighted least squares.}
    \item{\code{mask}}{[none] the same shapes, logical or numeric. A sample is inactive where
      \code{mask} or \code{wgt} is 0: its value is never used, and the forward result there is 0. A
      row with no active sample may have NaN in \code{uvw}.}
    \item{\code{w_range}}{[0, Inf] only samples with low <= |w| < high, in wavelengths, are active.}
    \item{\code{do_wgridding}}{[\code{TRUE}] \code{FALSE}: w is 0 and n is 1.}
    \item{\code{divide_by_n}}{[\code{TRUE}] \code{FALSE}: no 1/n.}
    \item{\code{center}}{[0, 0] the direction cosines of the central pixel, for facets.}
    \item{\code{flip_u}, \code{flip_v}, \code{flip_w}}{[\code{FALSE}] negate that column of
      \code{uvw}, to match other conventions (doc/conventions.md). UVFITS data as stored need the
      first two, though not from wgrid's readers. The textbook's sign needs the third.}
  }
}
\section{Spectra and beams}{
  \describe{
    \item{\code{complex_image}}{[\code{FALSE}] \code{TRUE}: the image is complex, and the adjoint is
      the Hermitian transpose.}
    \item{\code{spectrum}}{[none] channels x k, real, as from \code{wgrid_spectrum}. The image is nx
      x ny x k, and a channel sees its k layers in these amounts.}
    \item{\code{beams}}{[none] nx x ny x b, real or complex: gains that depend on direction, each of
      which multiplies the image.}
    \item{\code{beam_rows}, \code{beam_channels}}{[ones] rows x b and channels x b, real or complex.
      A sample sees each beam by the product of the two.}
    \item{\code{dish}}{[none] a diameter in metres. Each channel sees the sky times that dish's Airy
      beam, within \code{epsilon} of its peak.}
    \item{\code{pointing}}{[0, 0] l and m of the dish's axis.}
  }
}
\section{How it is computed}{
  \describe{
    \item{\code{epsilon}}{[1e-6; in single, 1e-4] the greatest relative rms error against the direct
      sum, from 0.1 down to 2e-13, or in single 1e-5. It excludes the rounding of the phase itself,
      and results that cancel to almost nothing: see accuracy (doc/accuracy.md).}
    \item{\code{precision}}{[\code{"double"}] or \code{"single"}. Octave returns that class, and its
      one-call functions default to the class of their input. R always returns doubles.}
    \item{\code{method}}{[\code{"gridding"}] \code{"direct"}: the exact sum, for checking.}
    \item{\code{normal}}{[\code{"gridding"}] \code{"convolution"}: \code{wgrid_normal} works from
      point spread functions that are made once, and never visits a sample. It pays where samples
      outnumber pixels. It is refused with the direct sum.}
    \item{\code{fft}}{[\code{"auto"}] \code{"fftw"}: every transform goes through FFTW.}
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
