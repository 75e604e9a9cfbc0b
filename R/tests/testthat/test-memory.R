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

# The growth of the peak resident memory over a call, beyond its result and its plan.
excess_memory <- function(call) {
  case <- new_case(2e4, 500, 16, 0.001, do_wgridding = FALSE, epsilon = 1e-2)
  case$wgt <- matrix(1, 2e4, 500)
  case$mask <- matrix(TRUE, 2e4, 500)
  case$vis <- matrix(1i, 2e4, 500)
  case$plan <- function() {
    wgrid_operator(case$uvw, case$freq, 16, 0.001, wgt = case$wgt, mask = case$mask,
                   do_wgridding = FALSE, epsilon = 1e-2)
  }
  before <- memory_use("VmRSS")
  result <- eval(call, case)
  peak <- memory_use("VmHWM")
  peak - before - as.numeric(utils::object.size(result)) - wgrid_info(case$plan())$memory
}

test_that("large arrays are not copied on the way in or out", {
  skip_on_cran()
  skip_without_proc()
  calls <- expression(
    vis2dirty(uvw, freq, vis, 16, 0.001, wgt = wgt, mask = mask, do_wgridding = FALSE,
              epsilon = 1e-2),
    t(plan()) %*% vis,
    local({
      y <- plan() %*% diag(16)
      y[1] <- 0
      y
    }),
    local({
      y <- dirty2vis(uvw, freq, diag(16), 0.001, wgt = wgt, do_wgridding = FALSE, epsilon = 1e-2)
      y[1] <- 0
      y
    }),
    local({
      obs <- wgrid_simulate(antennas = 16, times = 100, channels = 800, sources = c(0, 0, 1))
      obs$vis[1] <- 0
      obs
    })
  )
  smallest_array <- 4e7
  for (call in calls) {
    excess <- in_new_session(function(measure, call) measure(call[[1]]),
                             `environment<-`(excess_memory, globalenv()), as.expression(call))
    expect_lt(excess, 0.75 * smallest_array, label = deparse1(call))
  }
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
    case <- new_case(4, 2, 3, wgt = 1:4)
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
