\name{wgrid_options}
\alias{wgrid_options}
\title{Options of the Operator}
\description{
  Named arguments of \code{\link{vis2dirty}}, \code{\link{dirty2vis}},
  \code{\link{wgrid_operator}}, \code{\link{wgrid_image}} and \code{\link{wgrid_weights}}. Write
  their names in full. \code{NULL} stands for the default.
}
\section{What is computed}{
  \describe{
    \item{\code{wgt}}{Weights: rows x channels, or one for each row. They multiply in both
      directions, so \code{\link{wgrid_normal}} holds them twice, and a weighted least-squares
      problem passes their square roots.}
    \item{\code{mask}}{Logical or numeric, rows x channels. A sample is inactive where \code{mask}
      or \code{wgt} is 0: its value is never used, and the forward result there is 0. A row with
      no active sample may have \code{NA} in \code{uvw}.}
    \item{\code{do_wgridding}}{\code{TRUE}. If \code{FALSE}, w is 0 and n is 1.}
    \item{\code{divide_by_n}}{\code{TRUE}. If \code{FALSE}, the factor 1/n is dropped.}
    \item{\code{center}}{\code{c(0, 0)}. The direction cosines of the central pixel, for facets.}
    \item{\code{flip_u}, \code{flip_v}, \code{flip_w}}{\code{FALSE}. Negate that column of
      \code{uvw}. UVFITS data as stored need \code{flip_u} and \code{flip_v}, though not when read
      by \code{\link{wgrid_read_uvfits}}. The textbook sign needs \code{flip_w}.}
    \item{\code{w_range}}{\code{c(0, Inf)}, in wavelengths. Only samples with
      \code{w_range[1] <= abs(w) < w_range[2]} are active.}
  }
}
\section{How it is computed}{
  \describe{
    \item{\code{epsilon}}{The greatest relative rms error against the direct sum: from 0.1 down to
      2e-13 in double precision (default 1e-6) and to 1e-5 in single (default 1e-4). It excludes
      the rounding of the phase itself, about 1e-16 per radian of the largest phase, and does not
      hold for data whose exact result cancels to almost nothing.}
    \item{\code{precision}}{\code{"double"} or \code{"single"}. Results are doubles either way.}
    \item{\code{method}}{\code{"gridding"}, or \code{"direct"}: the exact sum, for checking.}
    \item{\code{kernel}}{\code{"optimal"}, or \code{"es"}: the paper's modified ES kernel.}
    \item{\code{sigma}}{A range that confines the oversampling factor, which the planner otherwise
      chooses. One that cannot meet \code{epsilon} is refused; a low one may cost adjointness.}
    \item{\code{nthreads}}{0: all that the process may use, obeying \env{OMP_NUM_THREADS},
      \env{OMP_THREAD_LIMIT} and the limit of two under \command{R CMD check}. A forked process,
      as in \code{parallel::mclapply}, always uses one.}
    \item{\code{max_memory}}{Bytes of working memory, which the planner otherwise chooses. Less
      may be slower, and too little is refused with the amount needed.}
  }
}
\section{What is said}{
  \describe{
    \item{\code{verbosity}}{0. With 1, the plan and the stage times come as
      \code{\link{message}}s; with 2, more.}
    \item{\code{progress}}{\code{interactive()}. Show a bar once a call has run for two seconds.}
    \item{\code{warnings}}{\code{TRUE}. Warn of likely slips.}
  }
}
\seealso{\link{wgrid-package} for the equation.}
\examples{
obs <- wgrid_simulate(antennas = 12, times = 10)

# A facet, from the first two channels, in single precision.
mask <- col(obs$vis) <= 2
facet <- vis2dirty(obs$uvw, obs$freq, obs$vis, 64, 1e-3, center = c(0.1, -0.05),
                   mask = mask, precision = "single", verbosity = 1)
}
