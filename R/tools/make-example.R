# Writes inst/extdata/point-source.uvfits: a source of 2 Jy at l = 0.01, m = -0.02, seen by five
# antennas in four channels. Run it from the package's folder.
library(wgrid)
obs <- wgrid_simulate(antennas = 5, times = 8, sources = c(0.01, -0.02, 2))

card <- function(key, value) {
  text <- if (is.character(value)) {
    sprintf("'%-8s'", value)
  } else {
    sprintf("%20s", if (is.logical(value)) "T" else toupper(format(value, digits = 15)))
  }
  sprintf("%-80s", sprintf("%-8s= %s", key, text))
}
cards <- function(...) unlist(Map(card, names(list(...)), list(...)))
axis_cards <- function(number, type, first, step) {
  keys <- paste0(c("CTYPE", "CRVAL", "CDELT", "CRPIX"), number)
  unlist(Map(card, keys, list(type, first, step, 1)))
}
padded <- function(bytes, filler) c(bytes, rep(as.raw(filler), -length(bytes) %% 2880))

header <- c(
  cards(
    SIMPLE = TRUE, BITPIX = -32, NAXIS = 6, NAXIS1 = 0, NAXIS2 = 3, NAXIS3 = 1, NAXIS4 = 4,
    NAXIS5 = 1, NAXIS6 = 1, GROUPS = TRUE, PCOUNT = 5, GCOUNT = nrow(obs$uvw),
    OBJECT = "POINT", TELESCOP = "SIMULATED", EQUINOX = 2000
  ),
  axis_cards(2, "COMPLEX", 1, 1), axis_cards(3, "STOKES", 1, 1),
  axis_cards(4, "FREQ", obs$freq[1], diff(obs$freq)[1]),
  axis_cards(5, "RA", 0, 1), axis_cards(6, "DEC", -30, 1),
  cards(PTYPE1 = "UU", PTYPE2 = "VV", PTYPE3 = "WW", PTYPE4 = "BASELINE", PTYPE5 = "DATE"),
  cards(PZERO5 = 2400000.5 + floor(min(obs$time))), sprintf("%-80s", "END")
)

# UVFITS holds seconds, with the opposite sign of u and v.
parameters <- rbind(
  t(obs$uvw) * c(-1, -1, 1) / 299792458, 256 * obs$antenna1 + obs$antenna2,
  obs$time - floor(min(obs$time))
)
samples <- matrix(rbind(c(t(Re(obs$vis))), c(t(Im(obs$vis))), 1), ncol = nrow(obs$uvw))
groups <- writeBin(c(rbind(parameters, samples)), raw(), size = 4, endian = "big")
writeBin(
  c(padded(charToRaw(paste(header, collapse = "")), 32), padded(groups, 0)),
  "inst/extdata/point-source.uvfits"
)
