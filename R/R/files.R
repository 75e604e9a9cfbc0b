# The telescope's files.

wgrid_read_uvfits <- function(file, ...) {
  options <- gather_options(list(...))
  run_command("read_uvfits", list(as_path(file)), with_progress(options))
}
