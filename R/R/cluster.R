# The back end whose plans are on a cluster's workers.

# The description of the whole operator, with its warnings. The direct sum's plan costs one scan.
outline <- function(problem) {
  plan <- create_plan(with_options(problem, method = "direct", normal = "gridding", verbosity = 0))
  on.exit(.Call(c_plan_release, plan))
  .Call(c_plan_info, plan)
}

# The number that follows `words` in a message, or Inf.
number_after <- function(words, message) {
  found <- regmatches(message, regexec(paste(words, "([0-9]+)"), message))[[1]]
  if (length(found) > 0) as.numeric(found[2]) else Inf
}

# Of the workers' errors, raises the one that a single plan would, counting the caller's rows.
raise_first <- function(team, failures) {
  messages <- vapply(failures, function(failure) {
    row <- team$rows[[failure$part]][number_after("at row", failure$message)]
    sub("at row [0-9]+", sprintf("at row %d", row), failure$message)
  }, "")
  places <- lapply(c("slice", "at row", "channel"), function(words) {
    vapply(messages, number_after, 0, words = words)
  })
  first <- do.call(order, places)[1]
  fail(failures[[first]]$status, messages[first])
}

# As exchange(), but `use(k, value)` returns what to keep, and errors and reports are passed on.
ask_team <- function(team, task, arguments, use = function(k, value) value) {
  kept <- failures <- list()
  reports <- character()
  exchange(team$links, task, arguments, function(k, reply) {
    reports <<- c(reports, sprintf("%s: %s", team$links[[k]]$name, trimws(reply$reported)))
    if (is.null(reply$status)) {
      kept[[k]] <<- use(k, reply$value)
    } else {
      failures <<- c(failures, list(c(reply, part = k)))
    }
  })
  for (report in reports) message(report)
  if (length(failures) > 0) {
    raise_first(team, failures)
  }
  kept
}

# By default, the workers on one machine share its threads.
threads_for <- function(team, nthreads) {
  if (!wants_all_threads(nthreads)) {
    return(rep(list(nthreads), length(team$links)))
  }
  workers <- ask_team(team, "describe_worker", function(k) list())
  hosts <- vapply(workers, `[[`, "", "host")
  lapply(workers, function(worker) {
    threads <- min(worker$threads, if (has_core_limit()) 2)
    max(1, threads %/% sum(hosts == worker$host))
  })
}

# The workers that have rows, and those rows: the first worker alone, if none has.
deal_rows <- function(links, parts) {
  rows <- lapply(seq_along(links), function(p) which(parts$first <= p & p <= parts$last))
  members <- if (any(lengths(rows) > 0)) which(lengths(rows) > 0) else 1L
  list(split = parts$split, members = members, links = links[members], rows = rows[members])
}

# A team is the workers of `deal`, each with one plan. `plan(team)` makes those, and returns their
# descriptions.
new_team <- function(deal, started, plan) {
  force(started)
  if (session$teams > 0) {
    gc() # R cannot see the memory that dropped operators hold on the workers
  }
  team <- list2env(parent = emptyenv(), c(deal, list(
    deal = deal, id = new_ticket(), process = Sys.getpid(), is_dismissed = FALSE
  )))
  session$teams <- session$teams + 1
  on.exit(if (is.null(team$infos)) dismiss(team))
  team$infos <- plan(team)
  team$times <- list(time.plan = seconds_since(started), time.total = 0)
  team
}

dismiss_with <- function(owner, team) {
  force(team)
  reg.finalizer(owner, function(owner) dismiss(team))
}

# Saved, it is a local back end with no plan yet: R does not save what a weak reference holds.
backend_with_team <- function(problem, whole, team) {
  backend <- describe_backend(new_backend(c("wgrid_cluster", "wgrid_local"), problem), whole)
  backend$team <- .Call(c_weak_reference, backend, team)
  dismiss_with(backend, team)
  backend
}

cluster_backend <- function(problem, cluster, split) {
  started <- Sys.time()
  links <- links_to(cluster)
  parts <- partition(with_options(problem, split = split), length(links))
  whole <- outline(problem)
  team <- new_team(deal_rows(links, parts), started, function(team) {
    threads <- threads_for(team, problem$options[["nthreads"]])
    ask_team(team, "plan_part", function(k) {
      w_range <- if (length(team$rows[[k]]) > 0) parts$w_range[team$members[k], ]
      list(team$id, part_problem(
        problem, team$rows[[k]], c(whole$rows, whole$channels), w_range = w_range,
        nthreads = threads[[k]]
      ))
    })
  })
  backend_with_team(problem, whole, team)
}

seconds_since <- function(time) as.numeric(Sys.time() - time, units = "secs")

# NULL in a copy that was saved or forked, which works alone.
team_of <- function(backend) {
  team <- .Call(c_weak_value, backend$team)
  if (identical(team$process, Sys.getpid())) team
}

apply_on_cluster <- function(backend, form, x, dims, slices) {
  force(x)
  team <- team_of(backend)
  if (is.null(team)) {
    return(NextMethod())
  }
  started <- Sys.time()
  is_single <- team$infos[[1]]$precision == "single"
  images <- if (form != "adjoint") .Call(c_pack, x, backend$image, NULL, is_single)
  request <- function(k) {
    parcel <- if (is.null(images)) .Call(c_pack, x, backend$vis, team$rows[[k]], is_single)
    list(team$id, form, if (is.null(images)) parcel else images, slices)
  }
  total <- .Call(c_new_total, form == "forward" || backend$is_complex, as.double(dims))
  team$infos <- ask_team(team, "apply_part", request, function(k, value) {
    .Call(c_add_parcel, total, value$parcel, if (form == "forward") team$rows[[k]])
    value$info
  })
  team$times$time.total <- seconds_since(started)
  on.exit(total <- NULL) # the closures keep this frame, and R would copy a result that it shared
  total
}

reweight_on_cluster <- function(backend, wgt) {
  parent <- team_of(backend)
  if (is.null(parent)) {
    return(NextMethod())
  }
  team <- new_team(parent$deal, Sys.time(), function(team) {
    ask_team(team, "reweight_part", function(k) {
      list(team$id, parent$id, take_weights(wgt, "wgt", team$rows[[k]], backend$vis))
    })
  })
  whole <- backend_info(backend)
  child <- backend_with_team(reweighted_problem(backend$problem, wgt), whole, team)
  child$problem$is_spent <- backend_info(child)$samples == whole$samples
  child
}

# Amounts are added up, times and terms are the greatest, and the rest is that of the largest plan.
info_of_cluster <- function(backend) {
  team <- team_of(backend)
  if (is.null(team)) {
    return(NextMethod())
  }
  each <- function(name) vapply(team$infos, `[[`, 0, name)
  info <- team$infos[[which.max(each("memory"))]]
  amounts <- "^(nthreads|planes|slabs|samples|points|memory|convolution)"
  for (name in grep(amounts, names(info), value = TRUE)) {
    info[[name]] <- sum(each(name))
  }
  for (name in grep("^(time[.]|terms)", names(info), value = TRUE)) {
    info[[name]] <- max(each(name))
  }
  info$rows <- backend$vis[1]
  info[names(team$times)] <- team$times
  parts <- data.frame(
    worker = team$members, rows = each("rows"), samples = each("samples"), planes = each("planes"),
    nthreads = each("nthreads"), memory = each("memory"), seconds = each("time.total")
  )
  c(info, list(cluster.split = team$split, cluster.parts = parts))
}
