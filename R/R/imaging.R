# From observations to images.

wgrid_weights <- function(obs, npix = NULL, pixsize = NULL, ...) {
  options <- gather_options(list(...))
  run_command("weights", list(obs, npix, pixsize), with_session(options))
}

wgrid_image <- function(obs, npix = NULL, pixsize = NULL, ...) {
  options <- gather_options(list(...))
  run_command("image", list(obs, npix, pixsize), with_session(options))
}
