test_that("copies share one plan, which goes with the last of them", {
  case <- new_case()
  x <- random_image(case)
  before <- live_plans()
  A <- operator_for(case)
  expected <- A %*% x
  copies <- list(A, t(A))
  rm(A)
  expect_identical(live_plans(), before + 1L)
  expect_identical(copies[[1]] %*% x, expected)
  rm(copies)
  expect_identical(live_plans(), before)
})

test_that("plans made in a loop are collected though R sees no pressure", {
  skip_on_cran()
  held <- in_new_session(function() {
    case <- new_case(100, 1, 2048, 1e-4)
    count <- function() .Call(asNamespace("wgrid")$c_count_plans)
    each <- wgrid_info(operator_for(case))$memory
    rounds <- min(ceiling(2^30 / each), 2000)
    c(made = rounds * each, each = each, most = each * max(replicate(rounds, {
      operator_for(case)
      count()
    })))
  })
  expect_gte(held[["made"]], 2^30)
  expect_lt(held[["most"]], 2^28 + 2 * held[["each"]])
})

# For each call, the growth of the peak resident memory beyond its result and a plan.
excess_memory <- function(calls) {
  case <- new_case(2e4, 500, 8, 0.001)
  case$wgt <- matrix(1, 2e4, 500)
  case$mask <- matrix(TRUE, 2e4, 500)
  case$vis <- matrix(1i, 2e4, 500)
  with_options <- function(call, ...) {
    call(case$uvw, case$freq, ..., 0.001, wgt = case$wgt, mask = case$mask, epsilon = 1e-2)
  }
  plan_bytes <- wgrid_info(with_options(wgrid_operator, 8))$memory
  vapply(calls, function(call) {
    gc()
    writeLines("5", "/proc/self/clear_refs") # resets the peak
    before <- memory_use("VmRSS")
    result <- eval(call)
    memory_use("VmHWM") - before - as.numeric(utils::object.size(result)) - plan_bytes
  }, 0)
}

test_that("large arrays are not copied on the way in or out", {
  skip_on_cran()
  skip_without_proc()
  excess <- in_new_session(excess_memory, expression(
    control = sum(case$vis + 0),
    vis2dirty = with_options(vis2dirty, case$vis, 8),
    adjoint = t(with_options(wgrid_operator, 8)) %*% case$vis,
    forward = with_options(wgrid_operator, 8) %*% diag(8),
    dirty2vis = with_options(dirty2vis, diag(8)),
    simulate = wgrid_simulate(antennas = 16, times = 100, channels = 800, sources = c(0, 0, 1))
  ))
  most <- 3e7 # the smallest array, the mask, has 4e7 bytes
  expect_gt(excess[["control"]], most)
  expect_identical(names(which(excess[-1] > most)), character())
})

test_that("a result is the user's alone, so that changing it copies nothing", {
  skip_if_not(capabilities("profmem"))
  case <- new_case()
  x <- random_image(case)
  A <- operator_for(case)
  calls <- expression(
    A %*% x, wgrid_forward(A, x), wgrid_adjoint(A, A %*% x), wgrid_normal(A, x),
    forward_for(case, x), adjoint_for(case, random_vis(case)),
    dirty2ms(case$uvw, case$freq, x, NULL, 0.01, 0.01), wgrid_weights(case[1:2], 8, 0.01)
  )
  for (call in calls) {
    eval(bquote(result <- .(call)))
    address <- tracemem(result)
    result[1] <- 0
    expect_true(tracemem(result) == address, label = deparse1(call))
  }
  obs <- wgrid_simulate(antennas = 3, times = 2)
  address <- tracemem(obs$vis)
  obs$vis[1] <- 0
  expect_true(tracemem(obs$vis) == address)
})

test_that("a limit on the address space gives an error, and smaller jobs still run", {
  skip_on_cran()
  skip_without_proc()
  script <- tempfile()
  writeLines(c(
    sprintf(".libPaths(%s)", deparse1(.libPaths())),
    "image <- function(npix) wgrid::vis2dirty(diag(3), 1e9, 1:3, npix, 1e-5, nthreads = 1000)",
    "cat(tryCatch(image(30000), wgrid_error = function(error) error$status), image(8)[5, 5])"
  ), script)
  command <- paste("ulimit -v 2000000 && exec", shQuote(file.path(R.home("bin"), "Rscript")), script)
  said <- system2("sh", c("-c", shQuote(command)), stdout = TRUE, env = "OPENBLAS_NUM_THREADS=1")
  expect_match(said, "^memory (6|6[.]0000|5[.]9999)")
})

test_that("the glue protects its objects under gctorture", {
  skip_on_cran()
  same <- in_new_session(function() {
    compiler::enableJIT(0)
    case <- list(uvw = matrix(1:12, 4), freq = c(1e9, 2e9))
    file <- tempfile()
    glue <- asNamespace("wgrid")
    quietly <- function(work) tryCatch(work, wgrid_error = conditionMessage)
    every_routine <- function() {
      plan <- .Call(glue$c_plan_create, case$uvw, case$freq, 3, 0.01, list(wgt = 1:4, kernel = "es"))
      obs <- .Call(glue$c_simulate, list(antennas = 3L, times = 2, channels = 2))
      img <- .Call(glue$c_image, obs, 8, NULL, list(weighting = "uniform"))
      list(
        obs, img, .Call(glue$c_weights, obs, 8, NULL, list()),
        .Call(glue$c_plan_apply, plan, "forward", 1:9, c(4, 2)),
        .Call(glue$c_plan_apply, plan, "adjoint", 1:8, 9),
        .Call(glue$c_plan_apply, plan, "normal", 1:9, c(9, 1)),
        names(.Call(glue$c_plan_info, plan)), .Call(glue$c_plan_is_ready, plan),
        quietly(.Call(glue$c_plan_apply, plan, "adjoint", 1:7, 9)),
        .Call(glue$c_plan_release, plan),
        tryCatch(.Call(glue$c_plan_create, case$uvw, 150, 3, 0.01, list()), warning = class),
        quietly(.Call(glue$c_read_uvfits, example, list(stokes = "I"))),
        quietly(.Call(glue$c_write_fits, file, img, list(overwrite = TRUE)))
      )
    }
    example <- example_file()
    expected <- every_routine()
    gctorture(TRUE)
    tortured <- every_routine()
    gctorture(FALSE)
    identical(tortured, expected)
  }, env = c(R_DEFAULT_PACKAGES = "NULL"))
  expect_true(same)
})
