# Each allocation costs a collection, so only the C routines run under torture, not the R code
# around them or that which they call.
call_every_routine <- function(torture, example) {
  glue <- asNamespace("wgrid")
  run <- function(name, ...) {
    call <- as.call(list(.Call, glue[[paste0("c_", name)]], ...))
    tryCatch({
      gctorture(torture)
      result <- eval(call)
      gctorture(FALSE)
      result
    }, condition = conditionMessage)
  }
  command <- function(name, ..., options = list()) run("run", name, list(...), options)
  uvw <- matrix(1:12, 4)
  plan <- run("plan_create", uvw, c(1e9, 2e9), 3, 0.01, list(wgt = 1:4, kernel = "es"))
  obs <- command("simulate", options = list(antennas = 3L, times = 2, channels = 2))
  img <- command("image", obs, 8, NULL, options = list(weighting = "uniform"))
  packed <- run("pack", 1:9, c(3, 3), NULL, TRUE)
  parcel <- run("apply_parcel", plan, "forward", packed, c(4, 2), 1)
  total <- run("new_total", TRUE, c(4, 2))
  run("add_parcel", total, parcel, 4:1)
  list(
    total = total, per_channel = run("is_per_channel", "wgt", 1:2, c(4, 2)),
    news = run("lookout_news"),
    parts = command("partition", uvw, 1e9, 3, 0.01, 2, options = list(split = "rows")),
    obs = obs, img = img, weights = command("weights", obs, 8, NULL),
    forward = run("plan_apply", plan, "forward", 1:9, c(4, 2), 1),
    stack = run("plan_apply", run("plan_reweight", plan, 2:1), "forward", 1:18, c(4, 2, 2), 2),
    spectrum = run("run", "spectrum", list(1:3, 2), list(kind = "bands")),
    adjoint = run("plan_apply", plan, "adjoint", 1:8, 9, 1),
    normal = run("plan_apply", plan, "normal", 1:9, c(9, 1), 1),
    info = run("plan_info", plan)[1:10], ready = run("plan_is_ready", plan),
    error = run("plan_apply", plan, "adjoint", 1:7, 9, 1), released = run("plan_release", plan),
    warning = run("plan_create", uvw, 150, 3, 0.01, list()),
    read = command("read_uvfits", example, options = list(stokes = "I")),
    written = command("write_fits", tempfile(), img, options = list(overwrite = TRUE))
  )
}

compare_tortured <- function(call_every_routine, example) {
  for (name in c("fail", "notify")) {
    signal <- asNamespace("wgrid")[[name]]
    body(signal) <- call("{", quote(gctorture(FALSE)), body(signal))
    utils::assignInNamespace(name, signal, "wgrid")
  }
  lapply(c(calm = FALSE, tortured = TRUE), call_every_routine, example)
}

test_that("the glue protects its objects under gctorture", {
  skip_on_cran()
  environment(call_every_routine) <- globalenv()
  results <- in_new_session(
    compare_tortured, call_every_routine, example_file(),
    env = c(R_DEFAULT_PACKAGES = "NULL", R_ENABLE_JIT = "0")
  )
  expect_identical(results$tortured, results$calm)
  expect_type(results$tortured$forward, "complex")
  expect_identical(dim(results$tortured$stack), c(4L, 2L, 2L))
  expect_identical(dim(results$tortured$spectrum), 3:2)
  expect_equal(results$tortured$total[4:1, ], results$tortured$forward, tolerance = 1e-6)
  expect_identical(results$tortured$parts$split, "rows")
  expect_s3_class(results$tortured$img, "wgrid_image")
  expect_match(results$tortured$error, "^vis")
  expect_match(results$tortured$warning, "freq")
})
