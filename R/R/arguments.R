# Arguments on their way to C, which checks their shapes, values and names.

# Of the Matrix package.
is_matrix_object <- function(x) isS4(x) && inherits(x, "Matrix")

# Vectors and matrices pass as they are, uncopied.
as_array <- function(x) {
  if (is.data.frame(x)) {
    if (nrow(x) == 0) matrix(0, 0, ncol(x)) else as.matrix(x)
  } else if (is_matrix_object(x)) {
    as.matrix(x)
  } else {
    x
  }
}

# For what R itself looks at or computes with.
check_numeric <- function(x, name) {
  if (is.null(x)) {
    fail("type", name, " is missing; it must be a numeric array")
  }
  if (!typeof(x) %in% c("double", "complex", "integer", "logical", "raw") || is.factor(x)) {
    fail("type", name, " is of class ", class(x)[1], "; it must be a numeric array")
  }
}

# An observation or image with the same done to each of its members.
as_record <- function(x) {
  if (is.list(x)) lapply(x, as_array) else x
}

as_path <- function(file) {
  if (!is.character(file) || length(file) != 1 || is.na(file)) {
    fail("type", "file must be one string, the name of a file")
  }
  path.expand(file)
}

# The names of the arguments in the call of `frame`, as the user wrote them.
typed_names <- function(frame, caller) {
  names(match.call(function(...) NULL, sys.call(frame), envir = caller))
}

# R would take `n = 2`, meant as nthreads, for npix. Refuses what only partly matched a formal.
refuse_abbreviations <- function(frame, caller, options) {
  typed <- typed_names(frame, caller)
  formal <- names(formals(sys.function(frame)))
  for (name in setdiff(typed, c("", formal, names(options)))) {
    fail("option", "unknown option \"", name, "\"; did you mean \"",
         formal[startsWith(formal, name)][1], "\"? Names must be written in full")
  }
}

# Fails unless the call in `frame` gives every argument that has no default.
refuse_missing <- function(frame = sys.parent(), caller = parent.frame(2)) {
  definition <- sys.function(frame)
  given <- names(match.call(definition, sys.call(frame), envir = caller))
  required <- names(Filter(is.symbol, formals(definition)))
  for (name in setdiff(required, c("...", given))) {
    fail("type", name, " is missing, and has no default")
  }
}

# Checks and converts `list(...)`. To be called straight from the exported function.
gather_options <- function(options, needs_all = TRUE) {
  refuse_abbreviations(sys.parent(), parent.frame(2), options)
  if (needs_all) {
    refuse_missing(sys.parent(), parent.frame(2))
  }
  labels <- if (is.null(names(options))) character(length(options)) else names(options)
  if (!all(nzchar(labels))) {
    fail("option", "option ", match("", labels), " has no name; write it as name = value")
  }
  if (anyDuplicated(labels)) {
    fail("option", "option \"", labels[anyDuplicated(labels)], "\" is given twice")
  }
  lapply(options, as_array)
}
