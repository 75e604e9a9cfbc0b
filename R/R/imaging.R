# Observations and images.

wgrid_read_uvfits <- function(file, ...) {
  options <- gather_options(list(...))
  .Call(c_read_uvfits, as_path(file), with_progress(options))
}

wgrid_simulate <- function(...) {
  options <- gather_options(list(...))
  .Call(c_simulate, with_session(options))
}

wgrid_weights <- function(obs, npix = NULL, pixsize = NULL, ...) {
  options <- gather_options(list(...))
  .Call(c_weights, as_record(obs), as_array(npix), as_array(pixsize), with_session(options))
}

wgrid_image <- function(obs, npix = NULL, pixsize = NULL, ...) {
  options <- gather_options(list(...))
  .Call(c_image, as_record(obs), as_array(npix), as_array(pixsize), with_session(options))
}

wgrid_write_fits <- function(file, img, ...) {
  options <- gather_options(list(...))
  .Call(c_write_fits, as_path(file), as_record(img), options)
  invisible(file)
}
