# Where an observation samples the uv plane.

speed_of_light <- 299792458

# Whether the samples at `rows` and `channels`, taken in pairs, have a weight and no flag.
is_active <- function(obs, rows, channels) {
  count <- NROW(obs[["uvw"]])
  is_set <- function(x) {
    at <- if (length(x) == count) rows else rows + (channels - 1) * count
    if (is.null(x)) TRUE else x[at] != 0
  }
  active <- rep_len(is_set(obs[["mask"]]) & is_set(obs[["wgt"]]), length(rows))
  active & !is.na(active)
}

# u and v of the active samples, in wavelengths. Of a large observation, those among `most` that
# are spread evenly over the rows and, by the golden ratio, over the channels.
uv_samples <- function(obs, most = 2e5) {
  count <- as.double(NROW(obs$uvw))
  width <- length(obs$freq)
  if (count * width <= most) {
    rows <- rep(seq_len(count), width)
    channels <- rep(seq_len(width), each = count)
  } else {
    rows <- ceiling(seq_len(most) * count / most)
    channels <- 1 + floor((seq_len(most) * (sqrt(5) - 1) / 2) %% 1 * width)
  }
  kept <- is_active(obs, rows, channels)
  obs$uvw[rows[kept], 1:2, drop = FALSE] * obs$freq[channels[kept]] / speed_of_light
}

draw_coverage <- function(obs, title) {
  if (!is.numeric(obs[["uvw"]]) || NCOL(obs$uvw) != 3 || !is.numeric(obs[["freq"]])) {
    fail("type", "x must have a numeric uvw, of rows x 3, and a numeric freq")
  }
  uv <- uv_samples(obs)
  uv <- uv[is.finite(rowSums(uv)), , drop = FALSE]
  unit <- unit_for(uv, wavelength_units)
  uv <- rbind(uv, -uv) / unit
  reach <- if (any(uv != 0)) max(uv) else 1
  graphics::plot.default(
    uv[, 1], uv[, 2], xlim = c(reach, -reach), ylim = c(-reach, reach), asp = 1, las = 1,
    pch = if (nrow(uv) > 2000) "." else 20, cex = if (nrow(uv) > 2000) 1 else 0.5,
    col = "#1F4E8C", main = title,
    xlab = paste0("u (", names(unit), ")"), ylab = paste0("v (", names(unit), ")")
  )
}
