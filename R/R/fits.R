# FITS images.

wgrid_write_fits <- function(file, img, ...) {
  options <- gather_options(list(...))
  run_command("write_fits", list(as_path(file), img), with_progress(options))
  invisible(file)
}

wgrid_read_fits <- function(file, ...) {
  options <- gather_options(list(...))
  run_command("read_fits", list(as_path(file)), with_progress(options))
}
