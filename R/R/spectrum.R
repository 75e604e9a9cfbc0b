# Bases in frequency, for the option `spectrum`.

wgrid_spectrum <- function(freq, terms, ...) {
  options <- gather_options(list(...))
  run_command("spectrum", list(freq, terms), options)
}
