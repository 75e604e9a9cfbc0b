# Errors, warnings and reports. The C glue calls fail() and notify() by name.

# What a function calls the arguments that the core knows by other names.
aliases <- list(
  dirty2vis = c(image = "dirty"),
  dirty2ms = c(image = "dirty", do_wgridding = "do_wstacking"),
  ms2dirty = c(vis = "ms", do_wgridding = "do_wstacking")
)

# The name and the innermost call of an exported function, which is the one that the user wrote.
public_frame <- function() {
  exported <- mget(grep("^(wgrid_|[a-z]+2[a-z]+$)", names(topenv()), value = TRUE), topenv())
  for (frame in rev(seq_len(sys.nframe()))) {
    matches <- vapply(exported, identical, NA, sys.function(frame))
    if (any(matches)) {
      return(list(name = names(which(matches)), call = sys.call(frame)))
    }
  }
  list(name = "", call = NULL)
}

# `status` is a word of wgrid_status_name(), or "worker".
fail <- function(status, ...) {
  frame <- public_frame()
  text <- paste0(...)
  renamed <- aliases[[frame$name]]
  for (name in names(renamed)) {
    text <- sub(paste0("^", name, "\\b"), renamed[[name]], text, useBytes = TRUE)
  }
  classes <- c(paste0("wgrid_error_", status), "wgrid_error")
  stop(errorCondition(text, status = status, class = classes, call = frame$call))
}

notify <- function(level, text) {
  if (level == "warning") {
    warning(warningCondition(text, class = "wgrid_warning", call = public_frame()$call))
  } else {
    message(text)
  }
}
