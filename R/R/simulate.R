# Model visibilities.

wgrid_simulate <- function(...) {
  options <- gather_options(list(...))
  run_command("simulate", list(), with_session(options))
}

wgrid_predict <- function(obs, ...) {
  options <- gather_options(list(...))
  obs[["vis"]] <- run_command("predict", list(obs), with_session(options))
  obs
}
