# The partitioner, and the back end whose plans are on a cluster's workers.

wgrid_partition <- function(uvw, freq, npix, pixsize, count, ...) {
  options <- gather_options(list(...))
  partition(new_problem(uvw, freq, npix, pixsize, options), count)
}

partition <- function(problem, count) {
  options <- with_session(problem$options)
  run_command("partition", c(problem[c("uvw", "freq", "npix", "pixsize")], list(count)), options)
}

with_options <- function(problem, ...) {
  changes <- list(...)
  problem$options[names(changes)] <- changes
  problem
}

# The description of the whole operator, with its warnings. The direct sum's plan costs one scan.
outline <- function(problem) {
  plan <- create_plan(with_options(problem, method = "direct", verbosity = 0))
  on.exit(.Call(c_plan_release, plan))
  .Call(c_plan_info, plan)
}

# `x` holds a matrix of `count` rows in any of the shapes that the core takes.
take_rows <- function(x, rows, count) {
  if (is.null(x)) {
    return(NULL)
  }
  if (!identical(dim(x)[-2], as.integer(count))) {
    dim(x) <- c(count, length(x) / max(count, 1))
  }
  structure(unclass(x)[rows, , drop = FALSE], dimnames = NULL, class = oldClass(x))
}

# A byte a sample, in place of four or eight.
as_flags <- function(mask) {
  if (is.null(mask)) NULL else array(as.raw(unclass(mask) != 0), dim(mask))
}

part_problem <- function(problem, rows, count, ...) {
  options <- problem$options
  problem$uvw <- take_rows(problem$uvw, rows, count)
  with_options(
    problem, wgt = take_rows(options[["wgt"]], rows, count),
    mask = as_flags(take_rows(options[["mask"]], rows, count)), warnings = FALSE,
    progress = with_progress(options)$progress, ...
  )
}

# Of the workers' errors, raises the one that a single plan would, counting the caller's rows.
raise_first <- function(team, failures) {
  places <- matrix(Inf, length(failures), 2)
  for (k in seq_along(failures)) {
    failure <- failures[[k]]
    place <- regmatches(
      failure$message, regexec("at row ([0-9]+)(, channel ([0-9]+))?", failure$message)
    )[[1]]
    if (length(place) > 0) {
      row <- team$rows[[failure$part]][as.numeric(place[2])]
      places[k, ] <- c(row, as.numeric(place[4]))
      failures[[k]]$message <- sub("at row [0-9]+", sprintf("at row %d", row), failure$message)
    }
  }
  first <- failures[[order(places[, 1], places[, 2])[1]]]
  fail(first$status, first$message)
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

# A team is the workers that have rows: the first alone, if none has.
new_team <- function(links, parts) {
  if (session$teams > 0) {
    gc() # R cannot see the memory that dropped operators hold on the workers
  }
  rows <- lapply(seq_along(links), function(p) which(parts$first <= p & p <= parts$last))
  members <- if (any(lengths(rows) > 0)) which(lengths(rows) > 0) else 1L
  team <- list2env(parent = emptyenv(), list(
    id = new_ticket(), process = Sys.getpid(), is_dismissed = FALSE, split = parts$split,
    members = members, links = links[members], rows = rows[members]
  ))
  session$teams <- session$teams + 1
  team
}

dismiss_with <- function(owner, team) {
  force(team)
  reg.finalizer(owner, function(owner) dismiss(team))
}

# Saved, it is a local back end with no plan yet: R does not save what a weak reference holds.
cluster_backend <- function(problem, cluster, split) {
  started <- Sys.time()
  links <- links_to(cluster)
  parts <- partition(with_options(problem, split = split), length(links))
  whole <- outline(problem)
  team <- new_team(links, parts)
  on.exit(if (is.null(team$infos)) dismiss(team))
  threads <- threads_for(team, problem$options[["nthreads"]])
  team$infos <- ask_team(team, "plan_part", function(k) {
    w_range <- if (length(team$rows[[k]]) > 0) parts$w_range[team$members[k], ]
    list(team$id, part_problem(
      problem, team$rows[[k]], whole$rows, w_range = w_range, nthreads = threads[[k]]
    ))
  })
  team$whole <- c(whole[c("rows", "channels")], time.plan = seconds_since(started), time.total = 0)
  backend <- new_backend(c("wgrid_cluster", "wgrid_local"), problem)
  describe_backend(backend, whole)
  backend$team <- .Call(c_weak_reference, backend, team)
  dismiss_with(backend, team)
  backend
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
  image <- if (form != "adjoint") .Call(c_pack, x, backend$image, NULL, is_single)
  request <- function(k) {
    parcel <- if (is.null(image)) .Call(c_pack, x, backend$vis, team$rows[[k]], is_single)
    list(team$id, form, if (is.null(image)) parcel else image)
  }
  total <- .Call(c_new_total, form, as.double(dims))
  team$infos <- ask_team(team, "apply_part", request, function(k, value) {
    .Call(c_add_parcel, total, value$parcel, if (form == "forward") team$rows[[k]])
    value$info
  })
  team$whole$time.total <- seconds_since(started)
  on.exit(total <- NULL) # the closures keep this frame, and R would copy a result that it shared
  total
}

# Amounts are added up, a stage's time is the longest, and the rest is that of the largest plan.
info_of_cluster <- function(backend) {
  team <- team_of(backend)
  if (is.null(team)) {
    return(NextMethod())
  }
  each <- function(name) vapply(team$infos, `[[`, 0, name)
  info <- team$infos[[which.max(each("memory"))]]
  for (name in c("nthreads", "planes", "samples", "points", "memory")) {
    info[[name]] <- sum(each(name))
  }
  for (name in grep("^time[.]", names(info), value = TRUE)) {
    info[[name]] <- max(each(name))
  }
  info[names(team$whole)] <- team$whole
  parts <- data.frame(
    worker = team$members, rows = each("rows"), samples = each("samples"), planes = each("planes"),
    nthreads = each("nthreads"), memory = each("memory"), seconds = each("time.total")
  )
  c(info, list(cluster.split = team$split, cluster.parts = parts))
}
