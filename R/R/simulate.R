# Model visibilities.

wgrid_simulate <- function(...) {
  options <- gather_options(list(...))
  .Call(c_simulate, with_session(options))
}
