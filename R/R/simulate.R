# Model visibilities.

wgrid_simulate <- function(...) {
  options <- gather_options(list(...))
  run_command("simulate", list(), with_session(options))
}
