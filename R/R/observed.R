# The operator of an observation, and weights or flags that differ among its Stokes slices.

is_observation <- function(x) is.list(x) && !is.data.frame(x) && "uvw" %in% names(x)

# `wgrid_operator(obs, npix, pixsize)` has one argument fewer than the formals. Those in `given`
# are matched again, by name if the user `typed` it.
observed_arguments <- function(given, typed) {
  names(given)[!names(given) %in% typed] <- ""
  names(given)[names(given) == "uvw"] <- "obs"
  if (length(given) > 3 || "freq" %in% names(given) || sum(names(given) == "obs") > 1) {
    fail("option", "with an observation the arguments are obs, npix, pixsize and named options")
  }
  do.call(quote = TRUE, args = given, function(obs, npix, pixsize) {
    refuse_missing()
    list(obs = as_record(obs), npix = npix, pixsize = pixsize)
  })
}

count_layers <- function(x) if (length(dim(x)) == 3) dim(x)[3] else 1

layer_of <- function(x, k) {
  if (count_layers(x) == 1) {
    return(x)
  }
  layer <- x[, , k, drop = FALSE]
  dim(layer) <- dim(x)[1:2]
  layer
}

refuse_slices <- function(name, count, slices) {
  fail("shape", name, " has ", count, " slices; it must have ",
       paste(unique(c(1, slices)), collapse = " or "))
}

# `arrays` are matrices, vectors or stacks of matrices. `make` is called once for each distinct
# slice of them, and gives its node.
node_by_slices <- function(arrays, make) {
  counts <- vapply(arrays, count_layers, 0)
  slices <- max(counts, 1)
  for (name in names(which(counts != 1 & counts != slices))) {
    refuse_slices(name, counts[[name]], slices)
  }
  seen <- parts <- list()
  for (k in seq_len(slices)) {
    layers <- lapply(arrays, layer_of, k)
    same <- Position(function(earlier) identical(earlier, layers), seen)
    parts[[k]] <- if (is.na(same)) make(layers) else parts[[same]]
    seen[k] <- list(if (is.na(same)) layers)
  }
  if (sum(lengths(seen) > 0) == 1) parts[[1]] else sliced_node(parts)
}

# A mask's value for each sample, or for each row, which R recycles. NULL if its shape is wrong.
mask_by_sample <- function(mask, rows, channels) {
  is_vector <- sum(dim(mask) != 1) < 2
  is_whole <- identical(dim(mask), c(rows, channels))
  if (is_whole || (is_vector && length(mask) %in% (rows * c(1, channels)))) {
    c(mask) != 0
  } else if (is_vector && length(mask) == channels) {
    rep(c(mask) != 0, each = rows)
  }
}

# Active where both are. A mask of a wrong shape is left for the plan to refuse.
both_masks <- function(flags, mask, rows, channels) {
  masks <- Filter(Negate(is.null), list(flags, mask))
  if (length(masks) < 2) {
    return(if (is.null(mask)) flags else mask)
  }
  lapply(masks, check_numeric, "mask")
  spread <- lapply(masks, mask_by_sample, rows, channels)
  wrong <- Position(is.null, spread)
  if (is.na(wrong)) spread[[1]] & spread[[2]] else masks[[wrong]]
}

# `plan` turns a problem into its node.
observed_node <- function(obs, npix, pixsize, options, plan) {
  if (!is_observation(obs)) {
    fail("type", "obs is of class ", class(obs)[1], "; it must be an observation")
  }
  for (name in names(obs)[duplicated(names(obs))]) {
    fail("value", "obs has the field ", name, " twice; join observations with wgrid_join()")
  }
  if (is.null(options[["divide_by_n"]])) {
    options$divide_by_n <- FALSE
  }
  arrays <- list("obs$mask" = obs[["mask"]], mask = options[["mask"]], wgt = options[["wgt"]])
  node_by_slices(arrays, function(layers) {
    options$wgt <- layers$wgt
    options$mask <- both_masks(layers[[1]], layers$mask, NROW(obs$uvw), length(obs[["freq"]]))
    plan(new_problem(obs$uvw, obs[["freq"]], npix, pixsize, options))
  })
}

wgrid_reweight <- function(A, wgt) {
  refuse_missing()
  node <- node_of(A)
  wgt <- as_array(wgt)
  reweighted <- function(part, wgt) plan_node(backend_reweight(backend_of(part), wgt), part$form)
  if (node$kind != "slices") {
    return(operator_of(node_by_slices(list(wgt = wgt), function(one) reweighted(node, one$wgt))))
  }
  slices <- length(node$parts)
  if (!count_layers(wgt) %in% c(1, slices)) {
    refuse_slices("wgt", count_layers(wgt), slices)
  }
  parts <- lapply(seq_len(slices), function(k) reweighted(node$parts[[k]], layer_of(wgt, k)))
  operator_of(sliced_node(parts))
}
