# The way to the commands of the core, which checks their arguments and builds their results.

run_command <- function(name, arguments, options = list()) {
  arguments <- lapply(arguments, function(x) as_record(as_array(x)))
  .Call(c_run, name, arguments, lapply(options, as_record))
}
