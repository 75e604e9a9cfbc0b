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
  case$stack <- array(1i, c(2e4, 500, 2))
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
    stack = with_options(vis2dirty, case$stack, 8),
    observed = wgrid_adjoint(2 * wgrid_operator(case, 8, 0.001, epsilon = 1e-2), case$vis),
    scaled = wgrid_forward(-with_options(wgrid_operator, 8), diag(8)),
    normal = crossprod(rbind(with_options(wgrid_operator, 8), diag(64))) %*% diag(8),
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
    (2 * A) %*% x, wgrid_forward(A + A, x), wgrid_forward(A, array(x, c(dim(x), 2))),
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
  rscript <- file.path(R.home("bin"), "Rscript")
  command <- paste("ulimit -v 2000000 && exec", shQuote(rscript), shQuote(script))
  said <- system2("sh", c("-c", shQuote(command)), stdout = TRUE, env = "OPENBLAS_NUM_THREADS=1")
  expect_match(said, "^memory (6|6[.]0000|5[.]9999)")
})
