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

format_range <- function(values, units, ...) {
  format_in(unique(range(values)), units, between = " to ", ...)
}

# Stokes I alone goes without saying.
format_stokes <- function(x) {
  stokes <- x[["stokes"]]
  if (length(stokes) > 0 && !identical(stokes, "I")) paste(stokes, collapse = ", ")
}

# An observation that is being put together may not be fit to count.
format_unflagged <- function(obs) {
  tryCatch(
    paste(format_counts(run_command("count_active", list(obs))), "unflagged"),
    wgrid_error = function(condition) paste("but", conditionMessage(condition))
  )
}

format_samples <- function(obs) {
  slices <- length(obs[["stokes"]])
  counts <- c(NROW(obs[["uvw"]]), length(obs[["freq"]]), if (slices > 1) slices)
  axes <- if (slices > 1) "(rows x channels x Stokes)," else "(rows x channels),"
  paste(format_counts(counts), axes, format_unflagged(obs))
}

print.wgrid_observation <- function(x, ...) {
  obs <- as_record(x)
  antennas <- unique(c(obs[["antenna1"]], obs[["antenna2"]]))
  longest <- sqrt(max(0, rowSums(matrix(obs$uvw, ncol = 3)^2), na.rm = TRUE))
  print_summary(
    trimws(paste("<wgrid_observation>", subject_of(obs))),
    visibilities = format_samples(obs),
    Stokes = format_stokes(obs),
    frequency = if (length(obs$freq) > 0) format_range(obs$freq, frequency_units, digits = 7),
    antennas = if (length(antennas) > 0) length(antennas),
    baselines = paste("up to", format_in(longest, length_units)),
    time = format_span(obs[["time"]]),
    "phase centre" = format_position(obs)
  )
  invisible(x)
}

# Of the restored image, or else the dirty one.
format_peak <- function(img) {
  pixels <- if (is.null(img[["restored"]])) img[["dirty"]] else img[["restored"]]
  peak <- which.max(pixels)
  if (length(peak) == 0) {
    return(NULL)
  }
  at <- if (is.null(dim(pixels))) peak else arrayInd(peak, dim(pixels))
  sprintf("%s Jy/beam at [%s]", format_numbers(pixels[peak]), paste(at, collapse = ", "))
}

# Of the first Stokes parameter, as a mean over the bands.
format_flux <- function(img) {
  if (is.null(img[["model"]])) {
    return(NULL)
  }
  stokes <- max(1, length(img[["stokes"]]))
  slices <- stokes * max(1, length(img[["freq"]]))
  fluxes <- .colSums(img[["model"]], length(img[["model"]]) %/% slices, slices, na.rm = TRUE)
  paste(format_numbers(mean(fluxes[seq(1, slices, by = stokes)])), "Jy")
}

format_beam <- function(beam) {
  if (!isTRUE(beam$major[1] > 0)) {
    return(NULL)
  }
  sprintf(
    "%s at %.1f deg%s", format_in(c(beam$major[1], beam$minor[1]), angle_units),
    beam$angle[1] / degree, if (length(beam$major) > 1) " in the first band" else ""
  )
}

format_bands <- function(freq) {
  if (!isTRUE(all(freq > 0)) || length(freq) == 0) {
    return(NULL)
  }
  count <- if (length(freq) > 1) paste(" in", length(freq), "bands")
  paste0(format_range(freq, frequency_units, digits = 7), count)
}

format_cleaning <- function(img) {
  sprintf(
    "%s iterations in %s major cycle(s); stopped: %s", format_counts(img[["iterations"]]),
    format_counts(img[["major_cycles"]]), img[["stopped"]]
  )
}

print.wgrid_image <- function(x, ...) {
  held <- intersect(c("dirty", "psf", "model", "residual", "restored"), names(x))
  npix <- if (is.null(x[["l"]])) dim(x[[held[1]]])[1:2] else lengths(x[c("l", "m")])
  print_summary(
    trimws(paste("<wgrid_image>", subject_of(x))),
    image = format_pixels(npix, x$pixsize),
    holds = if (!identical(held, c("dirty", "psf"))) paste(held, collapse = ", "),
    Stokes = format_stokes(x),
    peak = format_peak(x),
    model = format_flux(x),
    noise = if (!is.null(x[["noise"]])) paste(format_numbers(x[["noise"]][1]), "Jy/beam"),
    CLEAN = if (!is.null(x[["stopped"]])) format_cleaning(x),
    beam = format_beam(x[["beam"]]),
    frequency = format_bands(x[["freq"]]),
    "phase centre" = format_position(x)
  )
  invisible(x)
}
