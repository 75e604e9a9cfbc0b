# Printing operators.

longest_outline <- 24 # lines

format_method <- function(info) {
  if (info$method == "direct") {
    return("the direct sum")
  }
  sprintf(
    "a %s grid, %s w plane(s), support %s, oversampling %s", format_counts(info$grid),
    format_counts(info$planes), format_counts(info$support), format_numbers(info$sigma, digits = 3)
  )
}

format_terms <- function(info, options) {
  factors <- c(
    if (!is.null(options[["spectrum"]])) paste(info$spectra, "spectrum column(s)"),
    if (!is.null(options[["beams"]])) paste(info$beams, "beam(s)"),
    if (!is.null(options[["dish"]])) paste("a dish of", format(options[["dish"]]), "m")
  )
  if (length(factors) > 0) paste0(info$terms, ", from ", paste(factors, collapse = " and "))
}

plan_roles <- c(
  forward = "image to visibilities", adjoint = "visibilities to image (the adjoint)",
  normal = "image to image (adjoint of forward)"
)

print_plan <- function(A) {
  info <- wgrid_info(A)
  print_summary(
    paste0("<wgrid_operator> ", format_counts(dim(A)), ", ", plan_roles[[A@form]]),
    image = paste0(format_pixels(info$npix, info$pixsize), if (A@backend$is_complex) ", complex"),
    terms = format_terms(info, A@backend$problem$options),
    visibilities = paste(
      format_counts(c(info$rows, info$channels)), "(rows x channels),",
      format_counts(info$samples), "active"
    ),
    accuracy = paste(format(info$epsilon), "in", info$precision, "precision"),
    plan = format_method(info),
    normal = if (info$normal == "convolution") "by convolution",
    resources = paste0(
      format_in(info$memory, byte_units, digits = 3), ", ", info$nthreads, " thread(s), ", info$isa
    ),
    cluster = if (!is.null(info$cluster)) {
      sprintf("%d worker(s), split by %s", nrow(info$cluster$parts), info$cluster$split)
    }
  )
}

node_title <- function(node) {
  adjoint <- if (isTRUE(node$is_adjoint)) "adjoint of a "
  switch(node$kind,
    plan = paste(node$form, "wgrid operator"),
    diagonal = if (is_scalar_node(node)) {
      paste(format(node$values), "times identity")
    } else {
      "diagonal"
    },
    matrix = paste0(adjoint, "matrix"),
    linear = paste0(adjoint, "function"),
    real = "real part",
    conjugate = "complex conjugate",
    product = if (node$gain == 1) "product of" else paste(format(node$gain), "times"),
    sum = "sum of",
    slices = "one for each slice",
    rows = "one above another",
    columns = "side by side"
  )
}

# A line for each node, indented under its parent. It needs no plan.
outline_of <- function(node) {
  parts <- unlist(lapply(node$parts, outline_of))
  c(paste0("[", format_counts(node_size(node)), "] ", node_title(node)), sprintf("  %s", parts))
}

print_expression <- function(A) {
  lines <- outline_of(node_of(A))
  if (length(lines) > longest_outline) {
    more <- length(lines) - longest_outline + 1
    lines <- c(lines[seq_len(longest_outline - 1)], sprintf("  and %d more lines", more))
  }
  writeLines(c(paste("<wgrid_operator>", lines[1]), lines[-1]))
}

print.wgrid_operator <- function(x, ...) {
  if (x@form == "expression") print_expression(x) else print_plan(x)
  invisible(x)
}
