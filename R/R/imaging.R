# From observations to images.

wgrid_weights <- function(obs, npix = NULL, pixsize = NULL, ...) {
  options <- gather_options(list(...))
  run_command("weights", list(obs, npix, pixsize), with_session(options))
}

wgrid_image <- function(obs, npix = NULL, pixsize = NULL, ...) {
  options <- gather_options(list(...))
  run_command("image", list(obs, npix, pixsize), with_session(options))
}

wgrid_psf <- function(obs, npix = NULL, pixsize = NULL, ...) {
  options <- gather_options(list(...))
  run_command("psf", list(obs, npix, pixsize), with_session(options))
}

wgrid_clean <- function(obs, npix = NULL, pixsize = NULL, ...) {
  options <- gather_options(list(...))
  run_command("clean", list(obs, npix, pixsize), with_session(options))
}

wgrid_restore <- function(img, model, residual = NULL, ...) {
  options <- gather_options(list(...))
  run_command("restore", list(img, model, residual), with_session(options))
}
