\name{wgrid_lm}
\alias{wgrid_lm}
\alias{wgrid_radec}
\title{Convert Between Sky Coordinates and Direction Cosines}
\description{
  l is to the east of the phase centre and m to the north. Angles are in radians.
}
\usage{
wgrid_lm(x, ra, dec = NULL)
wgrid_radec(x, l, m = NULL)
}
\arguments{
  \item{x}{an observation or an image, which gives the phase centre.}
  \item{ra, dec, l, m}{n values each, or one for all. The first may instead be an n x 2 matrix of
    both.}
}
\value{
  An n x 2 matrix: l and m, or right ascension (from 0 to 2 pi) and declination. A direction more
  than a right angle from the phase centre gives \code{NaN}.
}
\examples{
img <- wgrid_image(wgrid_simulate(times = 8), 128, 3e-3)
peak <- arrayInd(which.max(img$dirty), dim(img$dirty))
position <- wgrid_radec(img, img$l[peak[1]], img$m[peak[2]])
position * 180 / pi
wgrid_lm(img, position)
}
