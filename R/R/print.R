# Short summaries.

print_summary <- function(heading, ...) {
  lines <- c(...)
  writeLines(c(heading, paste0("  ", format(names(lines)), "  ", lines)))
}

# Such as "M87, VLBA".
subject_of <- function(x) {
  labels <- c(x[["object"]], x[["telescope"]])
  paste(labels[nzchar(labels)], collapse = ", ")
}

format_position <- function(x) {
  sprintf("RA %.5f deg, Dec %.5f deg", x[["ra"]] / degree, x[["dec"]] / degree)
}

format_pixels <- function(npix, pixsize) {
  paste(format_counts(npix), "pixels of", format_in(unique(pixsize), angle_units))
}

format_span <- function(time) {
  if (length(time) == 0 || !all(is.finite(range(time)))) {
    return(NULL)
  }
  sprintf("%s from MJD %.5f", format_in(diff(range(time)) * 86400, time_units), min(time))
}

# Counts a channel at a time, so as to need no array of the observation's size.
count_unflagged <- function(obs) {
  rows <- seq_len(NROW(obs[["uvw"]]))
  count <- function(channel) as.double(sum(is_active(obs, rows, channel)))
  sum(vapply(seq_along(obs[["freq"]]), count, 0))
}

print.wgrid_observation <- function(x, ...) {
  obs <- as_record(x)
  antennas <- unique(c(obs[["antenna1"]], obs[["antenna2"]]))
  longest <- sqrt(max(0, rowSums(matrix(obs$uvw, ncol = 3)^2), na.rm = TRUE))
  print_summary(
    trimws(paste("<wgrid_observation>", subject_of(obs))),
    visibilities = paste(
      format_counts(c(NROW(obs$uvw), length(obs$freq))), "(rows x channels),",
      format_counts(count_unflagged(obs)), "unflagged"
    ),
    frequency = format_in(unique(range(obs$freq)), frequency_units, between = " to ", digits = 7),
    antennas = if (length(antennas) > 0) length(antennas),
    baselines = paste("up to", format_in(longest, length_units)),
    time = format_span(obs[["time"]]),
    "phase centre" = format_position(obs)
  )
  invisible(x)
}

format_peak <- function(img) {
  at <- arrayInd(which.max(img$dirty), dim(img$dirty))
  sprintf("%s Jy/beam at [%d, %d]", format_numbers(img$dirty[at]), at[, 1], at[, 2])
}

print.wgrid_image <- function(x, ...) {
  print_summary(
    trimws(paste("<wgrid_image>", subject_of(x))),
    image = format_pixels(dim(x$dirty), x$pixsize),
    peak = format_peak(x),
    beam = sprintf(
      "%s at %.1f deg", format_in(c(x$beam$major, x$beam$minor), angle_units), x$beam$angle / degree
    ),
    frequency = format_in(x$freq, frequency_units, digits = 7),
    "phase centre" = format_position(x)
  )
  invisible(x)
}
