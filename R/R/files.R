# The telescope's files.

wgrid_read_uvfits <- function(file, ...) {
  options <- gather_options(list(...))
  .Call(c_read_uvfits, as_path(file), with_progress(options))
}
