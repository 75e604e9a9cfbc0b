test_that("mclapply works after a threaded call", {
  skip_on_os("windows")
  same <- in_new_session(function() {
    case <- new_case(2000, 4, 48, 0.004, nthreads = 2)
    x <- random_image(case)
    A <- operator_for(case)
    work <- function(k) list(A %*% x, forward_for(case, x))
    expected <- work(0)
    identical(parallel::mclapply(1:2, work, mc.cores = 2), list(expected, expected))
  })
  expect_true(same)
})

test_that("operators outlive the package's unloading, its library's, and the session", {
  same <- in_new_session(function() {
    case <- new_case(2000, 4, 48, 0.004, nthreads = 2)
    x <- random_image(case)
    A <- operator_for(case)
    dropped <- operator_for(case)
    expected <- A %*% x
    unloadNamespace("wgrid")
    rm(dropped)
    gc()
    library(wgrid)
    same <- identical(A %*% x, expected)
    library.dynam.unload("wgrid", system.file(package = "wgrid"))
    rm(A)
    gc()
    same
  })
  expect_true(same)
  script <- tempfile()
  writeLines("A <- wgrid::wgrid_operator(diag(3), 1e9, 64, 0.001); y <- A %*% diag(64)", script)
  expect_identical(callr::rscript(script, show = FALSE)$status, 0L)
})

test_that("the default threads obey OpenMP's variables and R's check limit", {
  threads_under <- function(...) {
    count <- function() wgrid_info(operator_for(new_case(2000, 4, 256, 0.001)))$nthreads
    in_new_session(count, env = c(..., OMP_THREAD_LIMIT = "8"))
  }
  free <- threads_under(OMP_NUM_THREADS = "3", "_R_CHECK_LIMIT_CORES_" = "false")
  skip_if(free == 1, "built without OpenMP")
  expect_identical(free, 3)
  expect_identical(threads_under(OMP_NUM_THREADS = "3", "_R_CHECK_LIMIT_CORES_" = "TRUE"), 2)
  expect_identical(threads_under(OMP_NUM_THREADS = "1", "_R_CHECK_LIMIT_CORES_" = "TRUE"), 1)
})

# Starts each long call in turn, and notes when an interrupt ended it.
suffer_interrupts <- function(folder) {
  case <- new_case(2e5, 4, 2048, 4e-4)
  A <- operator_for(case, method = "direct", progress = TRUE)
  calls <- expression(
    kept = t(A) %*% vis,
    one_shot = adjoint_for(case, vis, uvw = case$uvw %*% diag(c(1, 1, 40))),
    image = wgrid_image(c(case[1:2], list(vis = vis)), 1024, 4e-4, method = "direct")
  )
  inputs <- list(vis = random_vis(case))
  plans <- live_plans()
  ended <- vapply(names(calls), function(name) {
    tryCatch({
      file.create(file.path(folder, name))
      eval(calls[[name]], inputs)
      NA_real_
    }, interrupt = function(condition) as.numeric(Sys.time()))
  }, 0)
  list(ended = ended, leaked = live_plans() - plans, samples = wgrid_info(A)$samples)
}

test_that("Ctrl-C stops a long call within a second, and a progress bar shows until then", {
  skip_on_cran()
  folder <- tempfile()
  dir.create(folder)
  child <- in_new_session(suffer_interrupts, folder, start = callr::r_bg)
  on.exit(child$kill())
  waits <- c(kept = 2.7, one_shot = 0.7, image = 0.5)
  sent <- vapply(names(waits), function(name) {
    while (child$is_alive() && !file.exists(file.path(folder, name))) Sys.sleep(0.05)
    Sys.sleep(waits[[name]])
    child$interrupt()
    as.numeric(Sys.time())
  }, 0)
  child$wait(20000)
  result <- child$get_result()
  expect_lt(max(result$ended - sent), 1)
  expect_identical(result[-1], list(leaked = 0L, samples = 8e5))
  expect_match(child$read_all_error(), "wgrid \\[[= ]{40}\\] +[0-9]+%")
})

test_that("a time limit stops a call, and the operator gives the same bits afterwards", {
  case <- new_case(600, 4, 160, method = "direct", pixsize = 0.001, nthreads = 1)
  A <- operator_for(case)
  y <- random_vis(case)
  limited <- function() {
    setTimeLimit(elapsed = 0.01, transient = TRUE)
    on.exit(setTimeLimit())
    repeat t(A) %*% y
  }
  expected <- t(A) %*% y
  expect_error(limited(), "time limit")
  expect_identical(t(A) %*% y, expected)
})
