# The R side of hosts.py. Its argument is the library that holds the package.
library(wgrid, lib.loc = commandArgs(trailingOnly = TRUE))

read_matrix <- function(name, rows) {
  matrix(readBin(name, "double", file.size(name) / 8), rows)
}

print_fields <- function(fields, prefix = "") {
  for (name in names(fields)) {
    value <- fields[[name]]
    if (is.null(names(value))) {
      cat(paste0(prefix, name), value, "\n")
    } else {
      print_fields(value, paste0(prefix, name, "."))
    }
  }
}

settings <- as.list(read_matrix("settings", 1))
names(settings) <- c(
  "rows", "channels", "block", "row_step", "npix", "pixsize", "epsilon", "nthreads",
  "is_single", "do_wgridding", "flagged"
)
uvw <- read_matrix("uvw", settings$rows)
freq <- c(read_matrix("freq", 1))
image <- read_matrix("image", settings$npix)
vis_block <- read_matrix("real", settings$block) + 1i * read_matrix("imaginary", settings$block)
block_rows <- rep_len(seq_len(settings$block), settings$rows)
mask <- if (settings$flagged) (read_matrix("mask", settings$block) != 0)[block_rows, , drop = FALSE]

with_options <- function(operation, ...) {
  operation(
    uvw, freq, ..., npix = settings$npix, pixsize = settings$pixsize, mask = mask,
    epsilon = settings$epsilon, nthreads = settings$nthreads,
    precision = if (settings$is_single) "single" else "double",
    do_wgridding = settings$do_wgridding != 0
  )
}

# For "use_workers COUNT SPLIT": the arguments that share the next plans among workers.
start_workers <- function(count, split) {
  if (count > 0) list(cluster = parallel::makeCluster(count, master = "localhost"), split = split)
}

stop_workers <- function(team) {
  if (!is.null(team)) parallel::stopCluster(team$cluster)
}

vis <- operator <- result <- team <- NULL
commands <- file("stdin", "r")
while (length(command <- readLines(commands, 1)) > 0) {
  start <- Sys.time()
  words <- strsplit(command, " ")[[1]]
  switch(words[1],
    use_workers = {
      stop_workers(team)
      team <- start_workers(as.integer(words[2]), words[3])
    },
    make_vis = if (is.null(vis)) vis <- vis_block[block_rows, , drop = FALSE],
    drop_vis = vis <- NULL,
    make_plan = operator <- do.call(with_options, c(wgrid_operator, team)),
    drop_plan = operator <- NULL,
    drop_result = result <- NULL,
    adjoint = result <- with_options(vis2dirty, vis),
    kept_adjoint = result <- wgrid_adjoint(operator, vis),
    kept_forward = result <- wgrid_forward(operator, image),
    normal = result <- wgrid_normal(operator, image),
    info = print_fields(unclass(wgrid_info(operator))),
    write_image = writeBin(c(result), "result"),
    write_vis = local({
      compared <- result[seq(1, settings$rows, settings$row_step), ]
      writeBin(c(Re(compared), Im(compared)), "result")
    })
  )
  seconds <- as.numeric(Sys.time() - start, units = "secs")
  if (startsWith(command, "drop_")) {
    gc()
  }
  cat("seconds", seconds, "\n")
  flush(stdout())
}
stop_workers(team)
