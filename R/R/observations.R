# New observations from old, and directions about their phase centres.

wgrid_select <- function(obs, ...) {
  options <- gather_options(list(...))
  run_command("select", list(obs), with_session(options))
}

# Observations may have names too, as they do when they come from do.call().
wgrid_join <- function(...) {
  given <- list(...)
  is_named <- if (is.null(names(given))) FALSE else nzchar(names(given))
  is_option <- is_named & !vapply(given, is.list, NA)
  run_command("join", given[!is_option], with_session(given[is_option]))
}

wgrid_rephase <- function(obs, ra, dec, ...) {
  options <- gather_options(list(...))
  run_command("rephase", list(obs, ra, dec), with_session(options))
}

wgrid_lm <- function(x, ra, dec = NULL) {
  refuse_missing()
  run_command("lm", list(x, ra, dec))
}

wgrid_radec <- function(x, l, m = NULL) {
  refuse_missing()
  run_command("radec", list(x, l, m))
}
