# Errors, warnings and reports. The C glue calls fail() and notify() by name.

# The innermost call of an exported function, which is the one that the user wrote.
public_call <- function() {
  package <- topenv()
  exported <- mget(grep("^(wgrid_|[a-z]+2[a-z]+$)", names(package), value = TRUE), package)
  for (frame in rev(seq_len(sys.nframe()))) {
    if (any(vapply(exported, identical, NA, sys.function(frame)))) {
      return(sys.call(frame))
    }
  }
  NULL
}

# `status` is a word of wgrid_status_name().
fail <- function(status, ...) {
  classes <- c(paste0("wgrid_error_", status), "wgrid_error")
  stop(errorCondition(paste0(...), status = status, class = classes, call = public_call()))
}

notify <- function(level, text) {
  if (level == "warning") {
    warning(warningCondition(text, class = "wgrid_warning", call = public_call()))
  } else {
    message(text)
  }
}

# Evaluates `work`, with errors that start with one of `names(aliases)` naming its alias instead.
with_aliases <- function(aliases, work) {
  withCallingHandlers(work, wgrid_error = function(error) {
    subject <- sub("(?s)\\W.*", "", error$message, perl = TRUE, useBytes = TRUE)
    if (subject %in% names(aliases)) {
      error$message <- sub(subject, aliases[[subject]], error$message, fixed = TRUE)
      stop(error)
    }
  })
}
