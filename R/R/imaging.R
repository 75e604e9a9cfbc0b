# From observations to images.

wgrid_weights <- function(obs, npix = NULL, pixsize = NULL, ...) {
  options <- gather_options(list(...))
  .Call(c_weights, as_record(obs), as_array(npix), as_array(pixsize), with_session(options))
}

wgrid_image <- function(obs, npix = NULL, pixsize = NULL, ...) {
  options <- gather_options(list(...))
  .Call(c_image, as_record(obs), as_array(npix), as_array(pixsize), with_session(options))
}
