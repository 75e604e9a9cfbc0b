# A reader of simple FITS images, from the standard.

read_fits <- function(file) {
  bytes <- readBin(file, "raw", file.size(file))
  cards <- apply(matrix(bytes[seq_len(min(length(bytes), 28800))], 80), 2, function(card) {
    rawToChar(card[card > 0 & card < 127])
  })
  cards <- cards[seq_len(match("END", trimws(cards)))]
  keys <- trimws(substr(cards, 1, 8))
  number <- function(key) as.numeric(sub("/.*", "", substring(cards[match(key, keys)], 10)))
  sides <- number(c("NAXIS1", "NAXIS2"))
  data <- bytes[-seq_len(2880 * ceiling(length(cards) / 36))]
  pixels <- readBin(data, "double", prod(sides), size = -number("BITPIX") / 8, endian = "big")
  list(number = number, pixels = matrix(pixels, sides[1]))
}

# Right ascension and declination of a pixel in degrees, by the SIN projection.
sky_position <- function(fits, pixel) {
  pair <- function(key) fits$number(paste0(key, 1:2))
  lm <- (c(pixel) - pair("CRPIX")) * pair("CDELT") * pi / 180
  n <- sqrt(1 - sum(lm^2))
  dec <- pair("CRVAL")[2] * pi / 180
  c(
    (pair("CRVAL")[1] + atan2(lm[1], n * cos(dec) - lm[2] * sin(dec)) * 180 / pi) %% 360,
    asin(lm[2] * cos(dec) + n * sin(dec)) * 180 / pi
  )
}
