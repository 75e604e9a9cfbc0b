case <- new_case(split = "w")
x <- random_image(case)

signal_later <- function(seconds, signal, process) {
  system(sprintf("(sleep %g; kill -%s %s)", seconds, signal, paste(process, collapse = " ")),
         wait = FALSE)
}

test_that("a worker that dies in a call is named, then and later, and the rest stay usable", {
  skip_on_cran()
  pair <- new_cluster(2)
  on.exit(end_cluster(pair))
  small <- operator_for(case, cluster = pair)
  endless <- operator_for(endless_case(), cluster = pair)
  signal_later(0.4, "KILL", on_workers(pair[2], Sys.getpid()))
  named <- "^worker 2 \\(localhost\\) is lost"
  expect_refusal(wgrid_normal(endless, diag(1024)), "worker", named)
  expect_identical(on_workers(pair[1], 7), 7)
  expect_refusal(small %*% x, "worker", named)
  expect_refusal(operator_for(case, cluster = pair), "worker", named)
  expect_within(operator_for(case, cluster = pair[1]) %*% x, dense_matrix(case) %*% c(x), 1e-6)
})

test_that("so is one that is interrupted, falls silent, or dies while idle", {
  skip_on_cran()
  pair <- new_cluster(2)
  on.exit(end_cluster(pair))
  processes <- on_workers(pair, Sys.getpid())
  A <- operator_for(case, cluster = pair)
  expected <- A %*% x
  endless <- operator_for(endless_case(), cluster = pair)
  signal_later(0.7, "INT", processes[2])
  expect_refusal(endless %*% diag(1024), "worker", "interrupted; on worker 2")

  tools::pskill(processes[1], tools::SIGSTOP)
  timeout <- socketTimeout(pair[[1]]$con, 1)
  expect_refusal(A %*% x, "worker", "^worker 1 .* did not answer within 1 second")
  tools::pskill(processes[1], tools::SIGCONT)
  socketTimeout(pair[[1]]$con, timeout)
  expect_identical(A %*% x, expected)

  tools::pskill(processes[1], tools::SIGKILL)
  expect_refusal(A %*% x, "worker", "^worker 1 .* is lost")
})

test_that("after stopCluster nothing is written to a file that took the connection's number", {
  single <- new_cluster(1)
  A <- operator_for(case, cluster = single)
  parallel::stopCluster(single)
  names <- replicate(4, tempfile())
  files <- lapply(names, file, "wb")
  expect_true(single[[1]]$con %in% unlist(files))
  expect_refusal(A %*% x, "worker", "^worker 1 .* closed")
  expect_output(print(A), "1 worker")
  rm(A)
  gc()
  lapply(files, close)
  expect_identical(file.size(names), numeric(4))
})

# Interrupts land in a long call, and then at any moment of calls that mostly move images.
interrupt_cluster <- function(signal_later) {
  pair <- new_cluster(2)
  on.exit(end_cluster(pair))
  interrupted <- function(seconds, A, image) {
    started <- Sys.time()
    tryCatch({
      signal_later(seconds, "INT", Sys.getpid())
      repeat wgrid_normal(A, image)
    }, interrupt = identity)
    c(delay = as.numeric(Sys.time() - started, units = "secs") - seconds, on_workers(pair, 7))
  }
  endless <- operator_for(endless_case(), cluster = pair)
  light <- operator_for(new_case(2, 1, 1024, 1e-4, method = "direct"), cluster = pair)
  image <- diag(1024)
  expected <- wgrid_normal(light, image)
  list(
    long = interrupted(0.5, endless, image),
    short = vapply(2:9 / 37, interrupted, numeric(3), light, image),
    is_same = identical(wgrid_normal(light, image), expected)
  )
}

test_that("Ctrl-C stops the workers within a second, and leaves nothing to read", {
  skip_on_cran()
  environment(signal_later) <- globalenv()
  result <- in_new_session(interrupt_cluster, signal_later)
  expect_lt(result$long[["delay"]], 1)
  expect_true(all(c(result$long[-1], result$short[-1, ]) == 7))
  expect_true(result$is_same)
})

work_until_interrupted <- function() {
  pair <- new_cluster(2)
  on.exit(end_cluster(pair))
  endless <- operator_for(new_case(3000, 4, 1024, 4e-4, method = "direct"), cluster = pair,
                          progress = TRUE)
  tryCatch(repeat wgrid_normal(endless, diag(1024)), interrupt = identity)
  on_workers(pair, 7)
}

test_that("the workers' progress shows in the session, and leaves nothing to read", {
  skip_on_cran()
  child <- in_new_session(work_until_interrupted, start = callr::r_bg)
  on.exit(child$kill())
  bar <- "wgrid \\[[= ]{40}\\] +[0-9]+%"
  shown <- ""
  while (!grepl(bar, shown) && child$poll_io(60000)[["error"]] == "ready" && child$is_alive()) {
    shown <- paste0(shown, child$read_error())
  }
  child$interrupt()
  child$wait(20000)
  expect_match(paste0(shown, child$read_error()), paste0(bar, "\r {50}"))
  expect_identical(child$get_result(), c(7, 7))
})
