# Quantities in the units that suit them. A table gives each unit's size, in rising order.

degree <- pi / 180
angle_units <- c(uas = 1e-6 / 3600, mas = 1e-3 / 3600, arcsec = 1 / 3600, arcmin = 1 / 60, deg = 1)
angle_units <- angle_units * degree
frequency_units <- c(Hz = 1, kHz = 1e3, MHz = 1e6, GHz = 1e9)
length_units <- c(m = 1, km = 1e3)
byte_units <- c(bytes = 1, KiB = 2^10, MiB = 2^20, GiB = 2^30)
time_units <- c(s = 1, min = 60, h = 3600, days = 86400)

# The largest unit of which the largest of `values` makes at least two.
unit_for <- function(values, units) {
  units[max(1, which(2 * units <= max(0, abs(values), na.rm = TRUE)))]
}

format_numbers <- function(values, between = " x ", digits = 4) {
  paste(vapply(values, format, "", digits = digits), collapse = between)
}

format_counts <- function(counts) {
  paste(format(counts, scientific = FALSE, trim = TRUE), collapse = " x ")
}

format_in <- function(values, units, ...) {
  unit <- unit_for(values, units)
  paste(format_numbers(values / unit, ...), names(unit))
}
