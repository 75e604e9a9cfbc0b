# Has the core decide a picture, and draws it on the current device or into a file.

# jpeg() ends the process if its write fails, so try one that is larger than any picture.
check_room <- function(path, bytes = 2^22) {
  suppressWarnings(writeBin(raw(bytes), path))
  if (file.size(path) < bytes) {
    stop("a JPEG needs 4 MiB in ", dirname(path), "; is that disk full, or ulimit -f too low?")
  }
}

# A raster's resolution gives its frame more dots than the core gives it cells.
open_device <- function(path, format) {
  has_cairo <- capabilities("cairo")
  type <- if (has_cairo) "cairo" else getOption("bitmapType")
  path <- gsub("%", "%%", path, fixed = TRUE) # else a page number
  switch(format,
    png = grDevices::png(path, 8, 7, "in", res = 180, type = type),
    jpg = grDevices::jpeg(path, 8, 7, "in", res = 180, quality = 95, type = type),
    svg = grDevices::svg(path, 8, 7),
    # To compress, pdf() writes a second file, and does not notice if that is cut short.
    pdf = if (has_cairo) {
      grDevices::cairo_pdf(path, 8, 7)
    } else {
      grDevices::pdf(path, 8, 7, compress = FALSE)
    }
  )
}

draw_into <- function(path, picture) {
  if (picture$format == "jpg") check_room(path)
  previous <- grDevices::dev.cur()
  open_device(path, picture$format)
  on.exit({
    # The core finds a failed write, which only some devices report.
    try(suppressWarnings(grDevices::dev.off()), silent = TRUE)
    if (previous > 1) grDevices::dev.set(previous)
  })
  graphics::par(mar = c(4, 4, 2.5, 1))
  graphics::plot.new()
  draw_picture(picture)
}

write_picture <- function(picture, path) {
  force(picture)
  drawn <- tempfile("wgrid-", tempdir(check = TRUE), paste0(".", picture$format))
  run_command("survive_size_limit", list(TRUE))
  on.exit({
    run_command("survive_size_limit", list(FALSE))
    unlink(drawn)
  })
  tryCatch(draw_into(drawn, picture), error = function(problem) {
    fail("file", "file \"", path, "\" cannot be written: ", conditionMessage(problem))
  })
  run_command("publish_picture", list(drawn, path))
}

# The frame's size depends on the marks, and so is known only for a picture that has been decided.
# That comes first, so that a refusal leaves the device as it was.
show_on_device <- function(decide) {
  draft <- decide(1)
  graphics::plot.new()
  per_inch <- max(grDevices::dev.size("px") / grDevices::dev.size("in"))
  is_image <- !is.null(draft$shades)
  draw_picture(if (is_image) decide(floor(max(frame_size(draft)) * per_inch)) else draft)
}

# Bytes that mean nothing in this locale are UTF-8 if they can be, and else Latin-1, as in the core.
with_encoding <- function(text) {
  is_native <- is.character(text) && identical(Encoding(text), "unknown")
  if (is_native && is.na(iconv(text, "", "UTF-8"))) {
    Encoding(text) <- if (validUTF8(text)) "UTF-8" else "latin1"
  }
  text
}

as_shown <- function(x) {
  if (is.atomic(x) && is.null(dim(x))) {
    fail("type", "x must be an image, an observation or a real matrix; give a vector its dim")
  }
  if (is.list(x) && !is.data.frame(x)) lapply(x, with_encoding) else x
}

# The core would read R's logicals as the levels 1 and 0.
as_contours <- function(contours) {
  if (isTRUE(contours)) "auto" else if (!isFALSE(contours)) contours
}

wgrid_show <- function(x, file = NULL, what = NULL, title = NULL, ...) {
  options <- gather_options(list(...))
  shown <- as_shown(x)
  is_formula <- is.expression(title) && length(title) == 1
  path <- if (!is.null(file)) as_path(file)
  options <- c(options, file = list(path), what = list(what))
  options$title <- if (!is_formula) with_encoding(title)
  options$contours <- as_contours(options[["contours"]])
  decide <- function(dots) {
    picture <- run_command("picture", list(shown, dots), options)
    if (is_formula) picture$title <- title
    picture
  }
  if (is.null(file)) show_on_device(decide) else write_picture(decide(0), path)
  invisible(x)
}

plot.wgrid_image <- function(x, ..., main = NULL, title = main) {
  wgrid_show(x, ..., title = title)
}

plot.wgrid_observation <- plot.wgrid_image
