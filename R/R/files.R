# The telescope's files.

wgrid_read <- function(path, ...) {
  options <- gather_options(list(...))
  run_command("read", list(as_path(path)), with_progress(options))
}

wgrid_read_ms <- function(path, ...) {
  options <- gather_options(list(...))
  run_command("read_ms", list(as_path(path)), with_progress(options))
}

wgrid_read_uvfits <- function(file, ...) {
  options <- gather_options(list(...))
  run_command("read_uvfits", list(as_path(file)), with_progress(options))
}

wgrid_write_ms <- function(path, obs, ...) {
  options <- gather_options(list(...))
  run_command("write_ms", list(as_path(path), obs), with_progress(options))
  invisible(path)
}

wgrid_write_uvfits <- function(file, obs, ...) {
  options <- gather_options(list(...))
  run_command("write_uvfits", list(as_path(file), obs), with_progress(options))
  invisible(file)
}
