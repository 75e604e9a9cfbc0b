# FITS images.

wgrid_write_fits <- function(file, img, ...) {
  options <- gather_options(list(...))
  .Call(c_write_fits, as_path(file), as_record(img), options)
  invisible(file)
}
