# Which samples of an observation count, for its summary.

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
