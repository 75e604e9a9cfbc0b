# FITS images.

wgrid_write_fits <- function(file, img, ...) {
  options <- gather_options(list(...))
  run_command("write_fits", list(as_path(file), img), with_progress(options))
  invisible(file)
}
