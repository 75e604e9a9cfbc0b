# Chooses the picture and the device.

open_device <- function(file) {
  path <- as_path(file)
  if (dir.exists(path) || file.access(dirname(path), 2) != 0) {
    fail("file", "file \"", file, "\" cannot be written; it must be a file in a writable folder")
  }
  # Devices read % as a page number, and pdf() a leading | as a command.
  path <- gsub("%", "%%", file.path(normalizePath(dirname(path)), basename(path)), fixed = TRUE)
  type <- if (capabilities("cairo")) "cairo" else getOption("bitmapType")
  switch(tolower(sub(".*[.]", "", basename(path))),
    png = grDevices::png(path, 8, 7, "in", res = 130, type = type),
    jpg = ,
    jpeg = grDevices::jpeg(path, 8, 7, "in", res = 130, quality = 95, type = type),
    pdf = grDevices::pdf(path, 8, 7),
    svg = grDevices::svg(path, 8, 7),
    fail("value", "file is \"", file, "\"; it must end in .png, .jpg, .pdf or .svg")
  )
}

kind_of <- function(x) {
  if (is.matrix(x)) {
    "matrix"
  } else if (is.list(x) && !is.null(x[["dirty"]])) {
    "image"
  } else if (is.list(x) && !is.null(x[["uvw"]])) {
    "observation"
  } else {
    fail("type", "x must be an image from wgrid_image(), an observation or a real matrix")
  }
}

title_for <- function(x, kind, what, title) {
  if (!is.null(title)) {
    if (length(title) != 1 || !(is.character(title) || is.expression(title))) {
      fail("type", "title must be one string")
    }
    return(title)
  }
  if (kind == "matrix") {
    return("")
  }
  content <- c(dirty = "dirty image", psf = "point spread function")[[what]]
  parts <- c(subject_of(x), if (kind == "image") content else "uv coverage")
  paste(parts[nzchar(parts)], collapse = ": ")
}

refuse_options <- function(options) {
  known <- c("file", "what", "title")
  for (name in names(options)) {
    nearest <- known[which.min(utils::adist(name, known, ignore.case = TRUE))]
    fail("option", "unknown option \"", name, "\"; did you mean \"", nearest, "\"?")
  }
}

wgrid_show <- function(x, file = NULL, what = "dirty", title = NULL, ...) {
  options <- gather_options(list(...))
  refuse_options(options)
  if (!identical(what, "dirty") && !identical(what, "psf")) {
    fail("value", "what must be \"dirty\" or \"psf\"")
  }
  kind <- kind_of(x)
  title <- title_for(x, kind, what, title)
  if (!is.null(file)) {
    previous <- grDevices::dev.cur()
    open_device(file)
    on.exit({
      grDevices::dev.off()
      if (previous > 1) grDevices::dev.set(previous)
    })
  }
  switch(kind,
    matrix = draw_matrix(x, title),
    image = draw_image(as_record(x), what, title),
    observation = draw_coverage(as_record(x), title)
  )
  invisible(x)
}

plot.wgrid_image <- function(x, ..., main = NULL, title = main) {
  wgrid_show(x, ..., title = title)
}

plot.wgrid_observation <- plot.wgrid_image
