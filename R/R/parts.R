# The partitioner, and the arguments of one part of an operator.

wgrid_partition <- function(uvw, freq, npix, pixsize, count, ...) {
  is_observed <- !missing(uvw) && is_observation(uvw)
  options <- gather_options(list(...), needs_all = !is_observed)
  if (!is_observed) {
    return(partition(new_problem(uvw, freq, npix, pixsize, options), count))
  }
  # There is one argument fewer than the formals, so the unnamed ones are matched again.
  given <- mget(intersect(c("freq", "npix", "pixsize", "count"), names(match.call())))
  names(given)[!names(given) %in% typed_names(sys.nframe(), parent.frame())] <- ""
  if (length(given) != 3 || "freq" %in% names(given)) {
    fail("type", "with an observation the arguments are obs, npix, pixsize, count and options")
  }
  do.call(partition_observed, c(list(obs = as_record(uvw), options = options), given), quote = TRUE)
}

# A sample counts if it is unflagged in any slice.
partition_observed <- function(obs, options, npix, pixsize, count) {
  flags <- obs[["mask"]]
  if (is.null(options[["mask"]]) && !is.null(flags)) {
    options$mask <- if (length(dim(flags)) == 3) rowSums(flags != 0, dims = 2) else flags
  }
  partition(new_problem(obs$uvw, obs[["freq"]], npix, pixsize, options), count)
}

partition <- function(problem, count) {
  options <- with_session(problem$options)
  run_command("partition", c(problem[c("uvw", "freq", "npix", "pixsize")], list(count)), options)
}

with_options <- function(problem, ...) {
  changes <- list(...)
  problem$options[names(changes)] <- changes
  problem
}

# `x` holds a matrix of `count` rows in any of the shapes that the core takes.
take_rows <- function(x, rows, count) {
  if (is.null(x)) {
    return(NULL)
  }
  if (!identical(dim(x)[-2], as.integer(count))) {
    dim(x) <- c(count, length(x) / max(count, 1))
  }
  structure(unclass(x)[rows, , drop = FALSE], dimnames = NULL, class = oldClass(x))
}

# Some rows of wgt or mask. `shape` is the whole's rows and channels. A value for each channel is
# repeated in a part with as many rows as channels, which would take it for the rows.
take_weights <- function(x, name, rows, shape) {
  if (is.null(x) || !.Call(c_is_per_channel, name, x, shape)) {
    return(take_rows(x, rows, shape[1]))
  }
  take_rows(x, rep(1, if (length(rows) == shape[2]) shape[2] else 1), 1)
}

# A byte a value, in place of four or eight.
as_flags <- function(mask) {
  if (is.null(mask)) NULL else array(as.raw(unclass(mask) != 0), dim(mask))
}

part_problem <- function(problem, rows, shape, ...) {
  options <- problem$options
  problem$uvw <- take_rows(problem$uvw, rows, shape[1])
  with_options(
    problem, wgt = take_weights(options[["wgt"]], "wgt", rows, shape),
    mask = as_flags(take_weights(options[["mask"]], "mask", rows, shape)),
    beam_rows = take_rows(options[["beam_rows"]], rows, shape[1]),
    warnings = FALSE, progress = with_progress(options)$progress, ...
  )
}
