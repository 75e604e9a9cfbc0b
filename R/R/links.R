# Talking to the nodes of a cluster, over the parallel package's own connections.
#
# clusterApply() cannot say which worker failed, and after an interrupt it takes old replies for
# new ones. So each request here has a ticket, which its reply repeats, and other replies are
# dropped. A worker gives up its job when another message arrives (see workers.R).

# Seconds of silence in the middle of a message, after which its worker counts as lost.
longest_stall <- 30
# Seconds that the workers get to give up a call that has ended early.
grace <- 2
# Replies are used in the workers' order, which fixes the bits of a sum. So many may be held.
held_replies <- 4

from_parallel <- function(name) asNamespace("parallel")[[name]]

# Unique, and drawn without R's random numbers.
new_ticket <- function() basename(tempfile("wgrid"))

# A link is a node, with its number and its name for messages.
links_to <- function(cluster) {
  if (!inherits(cluster, "cluster") || length(cluster) == 0) {
    fail("type", "cluster must be one or more workers from parallel::makeCluster()")
  }
  links <- lapply(seq_along(cluster), function(k) {
    node <- cluster[[k]]
    name <- paste0("worker ", k, if (is.character(node$host)) paste0(" (", node$host, ")"))
    list(node = node, socket = if (inherits(node$con, "sockconn")) node$con, name = name)
  })
  repeated <- anyDuplicated(lapply(links, `[[`, "node"))
  if (repeated) {
    fail("value", "cluster repeats a node as worker ", repeated, "; each must be there once")
  }
  links
}

# The number of a closed connection goes to the next one opened, but its id does not.
id_of <- function(socket) attr(socket, "conn_id")

is_open <- function(socket) {
  socket %in% getAllConnections() && identical(id_of(getConnection(socket)), id_of(socket))
}

# Why the link cannot be used, or NULL.
fault_of <- function(link) {
  if (is.null(link$socket)) {
    NULL
  } else if (!is_open(link$socket)) {
    "its connection is closed"
  } else {
    session$faults[[format(id_of(link$socket))]]
  }
}

note_fault <- function(link, reason) {
  if (!is.null(link$socket)) {
    session$faults[[format(id_of(link$socket))]] <- reason
  }
}

lose <- function(link, reason) {
  fail("worker", link$name, " is lost: ", reason, ". Make the operator again on a working cluster")
}

# Half a message would spoil the connection for good, so a first interrupt waits for the end.
without_interrupt <- function(action) {
  is_held <- FALSE
  hold <- function(condition) {
    if (!is_held && !is.null(findRestart("resume"))) {
      is_held <<- TRUE
      invokeRestart("resume")
    }
  }
  value <- withCallingHandlers(action, interrupt = hold)
  if (is_held) {
    tools::pskill(Sys.getpid(), tools::SIGINT)
    Sys.sleep(1)
  }
  value
}

# Evaluates `action`, which moves one message. The link stays faulty unless that finishes.
transfer <- function(link, action) {
  if (!is.null(fault_of(link))) {
    lose(link, fault_of(link))
  }
  if (!is.null(link$socket)) {
    timeout <- socketTimeout(link$socket)
    socketTimeout(link$socket, min(timeout, longest_stall))
    on.exit(socketTimeout(link$socket, timeout))
  }
  without_interrupt({
    note_fault(link, "a message was cut short")
    value <- tryCatch(action, error = function(error) {
      note_fault(link, conditionMessage(error))
      lose(link, conditionMessage(error))
    })
    note_fault(link, NULL)
    value
  })
}

send <- function(link, fun, ...) {
  arguments <- list(...)
  transfer(link, from_parallel("sendCall")(link$node, fun, arguments))
}

# Which links have something to read. Waits `patience` seconds, or else as the cluster's timeout.
await_any <- function(links, patience) {
  sockets <- lapply(links, `[[`, "socket")
  if (any(vapply(sockets, is.null, NA))) {
    return(1)
  }
  seconds <- min(patience, socketTimeout(sockets[[1]]))
  ready <- which(socketSelect(sockets, timeout = seconds))
  if (length(ready) == 0) {
    lose(links[[1]], paste("it did not answer within", seconds, "seconds"))
  }
  ready
}

# An error that is the worker's own, and not the input's, ends the call at once.
refuse_fault <- function(link, reply) {
  if (isTRUE(reply$status %in% c("memory", "worker", "cancelled"))) {
    fail(reply$status, reply$message, "; on ", link$name)
  }
  reply
}

# The next message, if it has this ticket: a reply, or a note of the `fraction` done.
receive <- function(link, ticket) {
  message <- transfer(link, from_parallel("recvResult")(link$node))
  if (is.list(message) && identical(message[["ticket"]], ticket)) {
    refuse_fault(link, message)
  } else if (inherits(message, "try-error") && startsWith(message, ticket)) {
    lose(link, trimws(substring(message, nchar(ticket) + 1)))
  }
}

# Hands each link's reply with this ticket to `use(k, reply)`, in order. The progress bar is that
# of the slowest worker that has reported any.
collect <- function(links, ticket, use, patience = Inf) {
  replies <- vector("list", length(links))
  fractions <- rep(NA, length(links))
  on.exit(if (!all(is.na(fractions))) .Call(c_draw_progress, 1))
  for (k in seq_along(links)) {
    while (is.null(replies[[k]])) {
      awaited <- Filter(function(j) is.null(replies[[j]]), k:min(length(links), k + held_replies))
      j <- awaited[await_any(links[awaited], patience)[1]]
      message <- receive(links[[j]], ticket)
      if (!is.null(message[["fraction"]])) {
        fractions[j] <- message$fraction
        .Call(c_draw_progress, min(fractions, na.rm = TRUE))
      } else if (!is.null(message)) {
        replies[[j]] <- message
        fractions[j] <- ceiling(fractions[j])
      }
    }
    use(k, replies[[k]])
    replies[k] <- list(NULL)
  }
}

# Afterwards the workers are idle, and nothing is left to read.
synchronise <- function(links) {
  ticket <- new_ticket()
  for (link in links) send(link, list, ticket = ticket)
  collect(links, ticket, function(k, reply) NULL)
}

# The same for as many as will answer soon.
call_off <- function(links) {
  ticket <- new_ticket()
  succeeds <- function(action) !inherits(tryCatch(action, wgrid_error = identity), "wgrid_error")
  for (link in Filter(function(link) succeeds(send(link, list, ticket = ticket)), links)) {
    succeeds(collect(list(link), ticket, function(k, reply) NULL, grace))
  }
}

# Calls the package's function `task` on each worker with the list `arguments(k)`, and hands
# serve()'s replies to `use(k, reply)`.
exchange <- function(links, task, arguments, use) {
  is_done <- FALSE
  session$is_talking <- TRUE
  on.exit(tryCatch(if (!is_done) call_off(links), finally = {
    session$is_talking <- FALSE
    send_dismissals()
  }))
  synchronise(links)
  ticket <- new_ticket()
  for (k in seq_along(links)) {
    send(links[[k]], enter_package, ticket, origin(), task, arguments(k))
  }
  collect(links, ticket, use)
  is_done <- TRUE
}

# What a worker must match, and where it may find the package if its own libraries lack it.
origin <- function() {
  list(
    build = paste0("wgrid ", getNamespaceVersion(topenv()), ", ", .Platform$endian, "-endian"),
    library = dirname(getNamespaceInfo(topenv(), "path"))
  )
}

# Frees a team's plans. A finalizer calls this at any moment, perhaps while someone else awaits a
# reply on the same connection, so it asks for none.
dismiss <- function(team) {
  if (team$process == Sys.getpid() && !team$is_dismissed) {
    team$is_dismissed <- TRUE
    session$teams <- session$teams - 1
    session$dismissed <- c(session$dismissed, team)
    send_dismissals()
  }
}

send_dismissals <- function() {
  if (session$is_talking) {
    return()
  }
  session$is_talking <- TRUE
  on.exit(session$is_talking <- FALSE)
  while (length(session$dismissed) > 0) {
    team <- session$dismissed[[1]]
    session$dismissed <- session$dismissed[-1]
    for (link in team$links) {
      tryCatch(send(link, leave_team, team$id), wgrid_error = identity)
    }
  }
}
