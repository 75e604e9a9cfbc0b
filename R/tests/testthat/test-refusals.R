case <- new_case()
x <- random_image(case)
y <- random_vis(case)

test_that("a value that is not finite is refused with its place", {
  for (bad in list(NA, NaN, Inf)) {
    expect_refusal(adjoint_for(case, replace(y, 47, bad)), "value", "^vis.*row 7.*channel 2")
    expect_refusal(forward_for(case, replace(x, 15, bad)), "value", "^dirty.*3.*2")
    expect_refusal(operator_for(case, uvw = replace(case$uvw, 49, bad)), "value", "^uvw.*row 9")
    expect_refusal(operator_for(case, wgt = replace(Re(y), 47, bad)), "value", "^wgt.*row 7")
  }
  expect_refusal(adjoint_for(case, replace(row(y), 47, NA)), "value", "^vis.*row 7")
  expect_refusal(operator_for(case, mask = replace(Re(y) > 0, 47, NA)), "value", "^mask.*row 7")
})

test_that("a wrong shape is refused", {
  A <- operator_for(case)
  expect_refusal(adjoint_for(case, t(y)), "shape", "^vis is 3 x 40.*transpose")
  expect_refusal(adjoint_for(case, array(y, c(20, 3, 2))), "shape", "^vis is 20 x 3 x 2")
  expect_refusal(operator_for(case, uvw = t(case$uvw)), "shape", "^uvw.*transpose")
  expect_refusal(operator_for(case, wgt = 1:7), "shape", "^wgt")
  expect_refusal(operator_for(case, mask = TRUE), "shape", "^mask")
  expect_refusal(operator_for(case, npix = 1:3), "shape", "^npix")
  expect_refusal(forward_for(case, x[0, ]), "shape", "^dirty")
  expect_refusal(A %*% 1:7, "shape", "^image")
  expect_refusal(wgrid_normal(A, t(x)), "shape", "^image.*transpose")
  expect_refusal(ms2dirty(case$uvw, case$freq, t(y), NULL, 8, 8, 0.01, 0.01), "shape", "^ms ")
  expect_refusal(ms2dirty(case$uvw, case$freq, y, NULL, 8:9, NULL, 0.01, 0.01), "shape", "^npix_x")
})

test_that("every argument refuses every wrong type, naming itself", {
  wrong <- list("a", c("a", "b"), NA_character_, list(1), factor(1), sum, globalenv(), quote(a),
                data.frame(a = 1:2, b = "c"))
  for (name in c("uvw", "freq", "vis", "npix", "pixsize", "wgt", "mask", "epsilon", "flip_u")) {
    for (value in wrong) {
      arguments <- replace(c(case, list(vis = y)), name, list(value))
      expect_refusal(do.call(vis2dirty, arguments, quote = TRUE), "type", paste0("^", name))
    }
  }
  expect_refusal(forward_for(case, x + 1i), "type", "^dirty is complex")
  expect_refusal(vis2dirty(NULL, case$freq, y, 8, 0.01), "type", "^uvw is missing")
})

test_that("a missing argument is a wgrid_error in every function", {
  for (name in setdiff(ls("package:wgrid"), c("wgrid_simulate", "show", "Arith", "crossprod"))) {
    first <- sub("...", "the observations", names(formals(name))[1], fixed = TRUE)
    expect_refusal(do.call(name, list()), "type", paste0("^", first, " (is|are) missing"))
  }
  passing_on <- function(...) vis2dirty(case$uvw, ...)
  expect_refusal(passing_on(case$freq, y, 8), "type", "^pixsize is missing")
})

test_that("a value out of range is refused", {
  wrong <- list(
    freq = c(1e9, 0, 1e9), freq = c(1e9, NA, 1e9), pixsize = -1, pixsize = NA, npix = 10.5,
    npix = 0, npix = NA, epsilon = 1e-14, epsilon = 0.5, epsilon = 0, nthreads = -1,
    do_wgridding = NA, precision = "half", center = c(NA, 0)
  )
  for (k in seq_along(wrong)) {
    expect_refusal(do.call(operator_for, c(list(case), wrong[k])), "value", names(wrong)[k])
  }
  expect_refusal(operator_for(case, precision = "single", epsilon = 1e-6), "value", "1e-5")
})

test_that("options must be known, named in full and given once", {
  image_with <- function(...) vis2dirty(case$uvw, case$freq, y, 8, 0.01, ...)
  expect_refusal(image_with(epsilom = 1e-3), "option", "did you mean \"epsilon\"")
  expect_refusal(image_with(eps = list()), "option", "did you mean \"epsilon\"")
  expect_refusal(image_with(1e-3), "option", "no name")
  expect_refusal(image_with(flip_u = TRUE, flip_u = FALSE), "option", "twice")
  expect_refusal(image_with(n = 2), "option", "unknown option \"n\"")
  expect_refusal(wgrid_image(list(), p = "single"), "option", "unknown option \"p\"")
})

test_that("a job that cannot fit or finish is refused", {
  expect_error(operator_for(case, npix = 1e6, pixsize = 1e-7), "iB", class = "wgrid_error")
  expect_refusal(adjoint_for(case, y, npix = 1e7, pixsize = 1e-8), "limit", "^npix")
  expect_refusal(adjoint_for(case, y, uvw = replace(case$uvw, 89, 1e12)), "limit", "row 9")
  expect_error(operator_for(case, max_memory = 10), "max_memory", class = "wgrid_error")
})

test_that("a result that R cannot allocate is a wgrid_error", {
  message <- in_new_session(function() {
    A <- operator_for(new_case(1e4, 4000, 4, do_wgridding = FALSE))
    mem.maxVSize(200)
    tryCatch(A %*% numeric(16), wgrid_error_memory = conditionMessage)
  })
  expect_match(message, "could not allocate 0.596 GiB")
})

test_that("an error names the user's call, and leaves the operator good and no plan behind", {
  A <- operator_for(case)
  before <- list(A %*% x, live_plans())
  error <- tryCatch(wgrid_adjoint(A, y * NA), wgrid_error = identity)
  expect_identical(conditionCall(error), quote(wgrid_adjoint(A, y * NA)))
  expect_identical(error$status, "value")
  expect_error(adjoint_for(case, y * NA), class = "wgrid_error")
  expect_identical(list(A %*% x, live_plans()), before)
})

test_that("a likely slip gives a warning that can be silenced or caught", {
  slip <- utils::modifyList(case, list(freq = case$freq / 1e6))
  expect_warning(adjoint_for(slip, y), "freq", class = "wgrid_warning")
  expect_silent(adjoint_for(slip, y, warnings = FALSE))
  expect_silent(suppressWarnings(operator_for(slip), classes = "wgrid_warning"))
  before <- live_plans()
  expect_s3_class(tryCatch(operator_for(slip), warning = identity), "wgrid_warning")
  expect_identical(live_plans(), before)
})

test_that("reports are messages, and a handler cannot enter a busy operator", {
  expect_silent(adjoint_for(case, y))
  expect_gt(length(capture_messages(A <- operator_for(case, verbosity = 1))), 0)
  expect_refusal(withCallingHandlers(A %*% x, message = function(m) A %*% x), "value", "middle")
  expect_identical(suppressMessages(A %*% x), operator_for(case) %*% x)
})
