\name{wgrid-package}
\alias{wgrid-package}
\alias{wgrid}
\alias{wgrid_error}
\docType{package}
\title{The Wide-Field Measurement Operator of Radio Interferometry}
\description{
  Turns sky images into visibilities and back, to a chosen accuracy and over any field of view.
  \tabular{ll}{
    \code{\link{vis2dirty}}, \code{\link{dirty2vis}} \tab one adjoint or forward transform \cr
    \code{\link{ms2dirty}}, \code{\link{dirty2ms}} \tab the same, with the paper's arguments \cr
    \code{\link{wgrid_operator}} \tab plan once, then use as a matrix, here or on a cluster \cr
    \link{wgrid_options} \tab weights, masks, spectra, beams, accuracy, signs and threads \cr
    \link{wgrid_algebra} \tab scale, add, compose and join operators \cr
    \code{\link{wgrid_reweight}}, \code{\link{wgrid_spectrum}} \tab other weights; bases in frequency \cr
    \code{\link{wgrid_partition}} \tab divide an operator into parts of equal cost \cr
    \code{\link{wgrid_read}}, \code{\link{wgrid_simulate}} \tab get an observation \cr
    \code{\link{wgrid_select}}, \code{\link{wgrid_join}}, \code{\link{wgrid_rephase}} \tab change it \cr
    \code{\link{wgrid_predict}}, \code{\link{wgrid_write_ms}} \tab model it, and write that back \cr
    \code{\link{wgrid_image}}, \code{\link{wgrid_psf}}, \code{\link{wgrid_weights}} \tab image it \cr
    \code{\link{wgrid_clean}}, \code{\link{wgrid_restore}} \tab deconvolve and restore \cr
    \code{\link{wgrid_show}} \tab draw an image or an observation \cr
    \code{\link{wgrid_write_fits}}, \code{\link{wgrid_read_fits}} \tab save and load images
  }
}
\section{The operator}{
  For row \code{r} and channel \code{c}, with \code{uvw} in metres and \code{freq} in Hz:
\preformatted{(u, v, w) = uvw[r, ] * freq[c] / 299792458
l = center[1] + (i - 1 - nx \%/\% 2) * pixsize[1]
m = center[2] + (j - 1 - ny \%/\% 2) * pixsize[2]
n = sqrt(1 - l^2 - m^2)

vis[r, c] = wgt[r, c] * sum over i, j of
            image[i, j] / n * exp(-2i * pi * (u * l + v * m - w * (n - 1)))
}
  The image is real, and of any size from 1 x 1. The adjoint is the exact transpose, under the
  real part of the inner product. Pixels with \code{l^2 + m^2 >= 1} are ignored going forward and
  are 0 in the adjoint. The same call on the same machine gives the same bits, with any number of
  threads.

  With G that operator without \code{wgt}, the \link[=wgrid_options]{options} for spectra and beams
  give:
\preformatted{vis[r, c] = wgt[r, c] * sum over k and b of
  spectrum[c, k] * beam_rows[r, b] * beam_channels[c, b] *
  G(beams[, , b] * image[, , k])[r, c]
}
}
\section{Arrays}{
  Double, complex, integer, logical and raw arrays are read where they lie, and
  results are written straight into R's memory. A data frame or a sparse matrix is first copied
  by \code{\link{as.matrix}}. \code{NA} counts as \code{NaN}: it is an error unless its sample is
  inactive.
}
\section{Errors and warnings}{
  Errors have the class \code{wgrid_error} and one of these, whose last word is also the
  condition's \code{status}:
  \tabular{ll}{
    \code{wgrid_error_shape} \tab an array has the wrong size \cr
    \code{wgrid_error_type} \tab an argument has the wrong type \cr
    \code{wgrid_error_value} \tab a value is out of range or not finite \cr
    \code{wgrid_error_option} \tab an option is unknown, unnamed or repeated \cr
    \code{wgrid_error_memory} \tab there is not enough memory \cr
    \code{wgrid_error_limit} \tab the job is beyond a documented limit \cr
    \code{wgrid_error_file} \tab a file cannot be read or written as asked \cr
    \code{wgrid_error_unavailable} \tab the package was built without an optional library \cr
    \code{wgrid_error_worker} \tab a worker of a cluster is lost, or cannot load the package
  }
  A likely slip, such as frequencies in MHz, gives a warning of class \code{wgrid_warning}.
  Silence it with the option \code{warnings = FALSE} or with \code{\link{suppressWarnings}}.

  An interrupt (Ctrl-C) or a limit from \code{\link{setTimeLimit}} stops a call as it stops any R
  code. An operator is still good after an error or an interrupt.
}
\references{
  Arras, P., Reinecke, M., Westermann, R. and Ensslin, T. A. (2021).
  Efficient wide-field radio interferometry response.
  \emph{Astronomy & Astrophysics}, \bold{646}, A58. \doi{10.1051/0004-6361/202039723}
}
\examples{
obs <- wgrid_simulate()
img <- wgrid_image(obs)
wgrid_show(img)

tryCatch(wgrid_image(obs, epsilom = 1e-3), wgrid_error = conditionMessage)
}
\keyword{package}
