\name{wgrid_partition}
\alias{wgrid_partition}
\title{Divide an Operator into Parts of Equal Cost}
\description{
  Deals out the samples by w, so that each part also transforms only its own w planes.
  \code{\link{wgrid_operator}} does this itself when given a \code{cluster}; call it to use any
  other engine.
}
\usage{wgrid_partition(uvw, freq, npix, pixsize, count, ...)}
\arguments{
  \item{uvw, freq, npix, pixsize}{as in \code{\link{vis2dirty}}. An observation may stand for the
    first two; \code{mask} is then by default true where any slice of its own mask is.}
  \item{count}{how many parts, from 1 to 65536.}
  \item{\dots}{the operator's \link[=wgrid_options]{options}, and \code{split}:
    \tabular{ll}{
      \code{"auto"} \tab the default: whichever of the others is predicted to be fastest \cr
      \code{"w"} \tab ranges of |w| in wavelengths, which cut rows between channels \cr
      \code{"whole_rows"} \tab ranges of |w| in metres \cr
      \code{"rows"} \tab consecutive rows: every part transforms every plane
    }}
}
\details{
  Part \code{p} is the operator of the rows with \code{first <= p & p <= last}, planned with
  \code{w_range = w_range[p, ]}. Each active sample is active in exactly one part, so the parts'
  results add up to the whole's, in both directions. A part may have no rows.

  A part takes its own rows of \code{wgt}, \code{mask} and \code{beam_rows}, and all of the other
  options. A \code{wgt} or \code{mask} with a value for each channel passes whole, but must be
  repeated into a matrix for a part that has as many rows as channels.
}
\value{
  A list:
  \item{split}{the split that was made.}
  \item{first, last}{each row's first and last part; both 0 for a row with no active sample.}
  \item{w_range}{a matrix of \code{count} x 2, in wavelengths.}
  \item{cost}{each part's predicted seconds, for one direction on one thread.}
  \item{memory}{each part's predicted bytes of working memory.}
}
\seealso{\code{\link{wgrid_operator}}.}
\examples{
obs <- wgrid_simulate(antennas = 16, times = 12)
parts <- wgrid_partition(obs$uvw, obs$freq, 128, 4e-3, 3, split = "w")
parts$w_range

dirty <- 0
for (p in 1:3) {
  rows <- which(parts$first <= p & p <= parts$last)
  dirty <- dirty + vis2dirty(obs$uvw[rows, , drop = FALSE], obs$freq, obs$vis[rows, , drop = FALSE],
                             128, 4e-3, w_range = parts$w_range[p, ])
}
all.equal(dirty, vis2dirty(obs$uvw, obs$freq, obs$vis, 128, 4e-3), tolerance = 1e-5)
}
