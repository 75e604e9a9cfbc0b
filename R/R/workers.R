# What runs on a cluster's workers.

# The back ends of this process's parts, by their team's id.
held_parts <- new.env(parent = emptyenv())

# These two are sent with each request, so they must not need the package to be loaded.
enter_package <- local(envir = baseenv(), function(ticket, origin, task, arguments) {
  tryCatch({
    package <- loadNamespace("wgrid", lib.loc = c(origin$library, .libPaths()))
    if (package$origin()$build != origin$build) {
      stop("it has ", package$origin()$build, ", and this session has ", origin$build)
    }
    c(list(ticket = ticket), package$serve(ticket, package[[task]], arguments))
  }, error = function(error) stop(ticket, conditionMessage(error)))
})

leave_team <- local(envir = baseenv(), function(id) {
  if (isNamespaceLoaded("wgrid")) {
    try(asNamespace("wgrid")$drop_part(id), silent = TRUE)
  }
  # A worker sends no reply to a call that an interrupt has ended.
  signalCondition(structure(list(), class = c("interrupt", "condition")))
})

# The node from which the worker's loop got this request, if that is a socket.
find_master <- function() {
  for (frame in sys.frames()) {
    master <- if (identical(topenv(frame), asNamespace("parallel"))) frame[["master"]]
    if (is.list(master) && inherits(master$con, "sockconn")) {
      return(master)
    }
  }
}

# The library calls this whenever it asks whether to stop. The master sends nothing while it waits
# for a reply, so anything to read means that it has given up or gone.
look_out <- function(...) {
  if (socketSelect(list(session$request$master$con), timeout = 0)) {
    fail("cancelled", "the call was given up")
  }
  news <- .Call(c_lookout_news)
  if (news[["is_interrupted"]]) {
    fail("worker", "the call was interrupted")
  }
  send_progress(floor(100 * news[["fraction"]]))
}

# At most a hundred short messages, which the socket holds if the master is not yet reading.
send_progress <- function(percent) {
  request <- session$request
  if (percent > request$percent && percent < 100) {
    session$request$percent <- percent
    note <- list(ticket = request$ticket, fraction = percent / 100)
    suspendInterrupts(from_parallel("sendData")(request$master, list(type = "VALUE", value = note)))
  }
}

# Returns the task's `value`, or the `status` and `message` of its error, and what it `reported`.
serve <- function(ticket, task, arguments) {
  session$request <- list(ticket = ticket, master = find_master(), percent = 0)
  .Call(c_set_lookout, !is.null(session$request$master))
  on.exit(.Call(c_set_lookout, FALSE))
  reported <- character()
  note <- function(condition) {
    reported <<- c(reported, conditionMessage(condition))
    invokeRestart("muffleMessage")
  }
  reply <- tryCatch(
    list(value = withCallingHandlers(do.call(task, arguments), message = note)),
    wgrid_error = function(error) list(status = error$status, message = conditionMessage(error)),
    interrupt = function(condition) list(status = "worker", message = "the call was interrupted")
  )
  c(reply, list(reported = reported))
}

describe_worker <- function() {
  list(host = Sys.info()[["nodename"]], threads = .Call(c_default_threads))
}

plan_part <- function(id, problem) {
  held_parts[[id]] <- local_backend(problem)
  backend_info(held_parts[[id]])
}

held_part <- function(id) {
  if (is.null(held_parts[[id]])) {
    fail("worker", "the plan is gone, as wgrid was unloaded; make the operator again")
  }
  held_parts[[id]]
}

reweight_part <- function(id, parent_id, wgt) {
  held_parts[[id]] <- backend_reweight(held_part(parent_id), wgt)
  backend_info(held_parts[[id]])
}

apply_part <- function(id, form, parcel, slices) {
  backend <- held_part(id)
  shape <- result_shape(backend, form)
  folded <- c(shape[1], prod(shape[-1]))
  parcel <- .Call(c_apply_parcel, local_plan(backend), form, parcel, folded, slices)
  list(parcel = parcel, info = backend_info(backend))
}

drop_part <- function(id) {
  if (!is.null(held_parts[[id]])) {
    .Call(c_plan_release, held_parts[[id]]$plan)
    rm(list = id, envir = held_parts)
    gc() # an idle worker would keep the rows
  }
}
