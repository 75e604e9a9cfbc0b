case <- new_case(10, 3, c(4, 5), epsilon = 1e-12)
A <- operator_for(case)
G <- dense_matrix(case)
x <- random_image(case)
y <- random_vis(case)

# The forms in which plans were called, by their own reports.
forms_called <- function(call) {
  reports <- testthat::capture_messages(call)
  regmatches(reports, regexpr("forward|adjoint|normal", reports))
}

# A random operator of real inputs, as a list of it and its complex matrix.
random_expression <- function(depth) {
  if (depth == 0) {
    return(list(A, G))
  }
  inner <- random_expression(depth - 1)
  B <- inner[[1]]
  M <- inner[[2]]
  z <- c(random_complex(1))
  d <- c(random_complex(nrow(M)))
  right <- Re(random_complex(ncol(M), 6))
  other <- random_complex(nrow(M), ncol(M))
  left <- random_complex(7, nrow(M))
  switch(sample(10, 1),
    list(z * B, z * M), list(-B / 3, -M / 3), list(wgrid_diagonal(d) %*% B, d * M),
    list(B %*% wgrid_linear(right), M %*% right), list(left %*% B, left %*% M),
    list(other - B * z, other - M * z), list(rbind(B, other), rbind(M, other)),
    list(cbind(B, 2i * B), cbind(M, 2i * M)), list(Conj(B), Conj(M)),
    list(crossprod(B) * z, z * Re(crossprod(Conj(M), M)))
  )
}

test_that("random expressions act as their matrices, in both directions", {
  set.seed(2)
  for (round in 1:40) {
    made <- random_expression(1 + round %% 4)
    B <- made[[1]]
    M <- made[[2]]
    X <- Re(random_complex(ncol(M), 2))
    Y <- random_complex(nrow(M), 2)
    expect_identical(dim(B), dim(M))
    expect_within(B %*% X, M %*% X, 1e-9)
    expect_type(t(B) %*% Y, "double")
    expect_within(crossprod(B, Y), Re(crossprod(Conj(M), Y)), 1e-9)
    expect_within(t(t(B)) %*% X, M %*% X, 1e-9)
    expect_within(wgrid_normal(B, X), Re(crossprod(Conj(M), M %*% X)), 1e-9)
  }
})

test_that("with complex images the algebra is that of complex matrices", {
  C <- operator_for(case, complex_image = TRUE)
  d <- c(random_complex(20))
  B <- rbind(2i * C %*% wgrid_diagonal(d), t(C) %*% C - wgrid_diagonal(d))
  M <- rbind(2i * G %*% diag(d), crossprod(Conj(G), G) - diag(d))
  expect_within(as.matrix(B), M, 1e-11)
  expect_within(as.matrix(t(B)), Conj(t(M)), 1e-11)
  expect_within(crossprod(c(y), C) %*% x, crossprod(c(y), G) %*% c(x), 1e-11)
  expect_within(Conj(t(C)) %*% y, crossprod(G, c(y)), 1e-11)
  expect_equal(wgrid_norm(B), svd(M)$d[1], tolerance = 0.01)
})

test_that("a real result that is made complex still has a true adjoint", {
  d <- c(random_complex(20))
  for (B in list(wgrid_diagonal(d) %*% t(A), rbind(t(A), wgrid_diagonal(c(y))), 2i * t(A) + t(G))) {
    z <- random_complex(nrow(B))
    expect_equal(sum(Re(Conj(z) * B %*% y)), sum(Re(Conj(t(B) %*% z) * c(y))), tolerance = 1e-12)
  }
  expect_refusal(A %*% wgrid_diagonal(d) %*% x, "type", "^image is complex")
  expect_refusal((2 * A) %*% (x + 1i), "type", "^image is complex")
})

test_that("the normal operator is found inside any expression", {
  V <- suppressMessages(operator_for(case, verbosity = 1))
  D <- wgrid_diagonal(x)
  for (N in list(t(V) %*% V + 0.1 * D, (2 * t(V)) %*% (V / 3), crossprod(2i * V %*% D),
                 t(D) %*% t(V) %*% V %*% D, crossprod(rbind(V, D)), t(crossprod(V) - D))) {
    expect_identical(forms_called(N %*% x), "normal")
  }
  expect_identical(forms_called(wgrid_normal(rbind(V, -V), x)), c("normal", "normal"))
  expect_identical(forms_called(t(V) %*% wgrid_diagonal(y) %*% V %*% x), c("forward", "adjoint"))
  expect_identical(forms_called(rbind(V, 2 * V) %*% D + rbind(V, V)), character())
})

test_that("the named calls keep shapes through an expression, and take stacks", {
  B <- wgrid_diagonal(c(y)) %*% A %*% wgrid_diagonal(c(x))
  images <- array(c(x, 2 * x), c(4, 5, 2))
  vis <- wgrid_forward(B, images)
  expect_identical(dim(vis), c(10L, 3L, 2L))
  expect_within(vis[, , 2], c(y) * G %*% c(2 * x^2), 1e-11)
  expect_identical(dim(wgrid_adjoint(B, vis)), dim(images))
  expect_identical(dim(wgrid_normal(B, x)), dim(x))
  expect_identical(wgrid_forward(rbind(A, A), x), rep(c(A %*% x), 2))
  expect_identical(dim(B %*% matrix(0, 20, 0)), c(30L, 0L))
})

test_that("the user's functions get one slice at a time, and their results are checked", {
  W <- wgrid_linear(cumsum, function(y) rev(cumsum(rev(y))), c(20, 20))
  L <- 1 * lower.tri(diag(20), diag = TRUE)
  expect_identical(as.matrix(W), L)
  B <- rbind(A %*% W, wgrid_diagonal(x))
  M <- rbind(G %*% L, diag(c(x)))
  expect_type(t(B) %*% (B %*% x), "double")
  expect_within(t(B) %*% (B %*% x), Re(crossprod(Conj(M), M %*% c(x))), 1e-11)
  expect_equal(wgrid_norm(B), svd(rbind(Re(M), Im(M)))$d[1], tolerance = 0.01)
  expect_identical(wgrid_forward(wgrid_linear(t, t, list(c(5, 4), c(4, 5))), x), t(x))
  expect_refusal(wgrid_linear(diff, diff, c(20, 20)) %*% x, "shape", "forward is 19;.* 20 elements")
  expect_refusal(t(wgrid_linear(c, toString, c(20, 20))) %*% x, "type", "result of adjoint")
  expect_refusal(wgrid_linear(c, 1, c(2, 2)), "type", "^adjoint")
  for (size in list(3, c(2, -1), c(2, 2.5), c(2, NA), c("a", "b"))) {
    expect_refusal(wgrid_linear(c, c, size), "value", "^size")
  }
})

test_that("sparse matrices are operands on either side, and stay sparse", {
  skip_if_not_installed("Matrix")
  S <- Matrix::sparseMatrix(1:30, 30:1, x = 1:30)
  R <- Matrix::Diagonal(20, 1:20)
  expect_silent(B <- rbind(S %*% A, R - crossprod(A), R) + Matrix::Matrix(0, 70, 20))
  M <- rbind(as.matrix(S) %*% G, diag(1:20) - Re(crossprod(Conj(G), G)), diag(1:20))
  z <- random_complex(70)
  expect_within(B %*% x, M %*% c(x), 1e-11)
  expect_within(t(B) %*% z, dense_adjoint(M, z), 1e-11)
  expect_within(A %*% R, G %*% diag(1:20), 1e-11)
  expect_identical(c(wgrid_linear(Matrix::Diagonal(1e6)) %*% rep(2, 1e6)), rep(2, 1e6))
  expect_refusal(wgrid_linear(S * NA), "value", "finite")
})

test_that("the norm is within 1%, and leaves the random numbers alone", {
  seed <- .Random.seed
  expect_equal(wgrid_norm(A), svd(rbind(Re(G), Im(G)))$d[1], tolerance = 0.01)
  expect_equal(wgrid_norm(-1e-40 * t(A)) * 1e40, wgrid_norm(A), tolerance = 0.01)
  expect_equal(wgrid_norm(wgrid_diagonal(c(seq(0, 1, length = 2e4), 1.03))), 1.03, tolerance = 0.01)
  expect_identical(c(wgrid_norm(0 * A), wgrid_norm(wgrid_diagonal(double()))), c(0, 0))
  # Only imaginary visibilities reach this odd image.
  flat <- wgrid_operator(cbind(25, 0, 0), 299792458, c(3, 1), 0.01, do_wgridding = FALSE)
  expect_equal(wgrid_norm(flat %*% t(flat)), 2, tolerance = 0.01)
  expect_identical(.Random.seed, seed)
  expect_refusal(wgrid_norm(wgrid_linear(function(x) x / 0, c, c(2, 2))), "value", "finite")
})

test_that("as.matrix gives the matrix, wide or tall, up to its limit", {
  wide <- new_case(2, 2, c(4, 5), epsilon = 1e-12)
  expect_within(as.matrix(A), G, 1e-12)
  expect_within(as.matrix(operator_for(wide)), dense_matrix(wide), 1e-12)
  expect_identical(as.matrix(t(A)), Conj(t(as.matrix(A))))
  expect_within(as.matrix(2 * t(A)), 2 * Conj(t(G)), 1e-12)
  expect_within(as.matrix(crossprod(A)), Re(crossprod(Conj(G), G)), 2e-12)
  expect_refusal(as.matrix(wgrid_diagonal(1:8193)), "limit", "8193 x 8193.*67108864")
})

test_that("operands that do not fit are refused when they are joined", {
  expect_refusal(A + t(A), "shape", "30 x 20 and 20 x 30")
  expect_refusal(A + 1, "shape", "wgrid_diagonal")
  expect_refusal(A %*% A, "shape", "30 x 20 and 30 x 20")
  expect_refusal(rbind(A, t(A)), "shape", "columns")
  expect_refusal(cbind(A, diag(3)), "shape", "rows")
  expect_refusal(A * A, "type", "%\\*%")
  expect_refusal(1:30 * A, "type", "wgrid_diagonal")
  expect_refusal(A^2, "type", "no such \\^")
  expect_refusal(1 / A, "type", "no such /")
  expect_refusal(A + NULL, "type", "^operand 2")
  expect_refusal(A + "a", "type", "^operand 2")
  expect_refusal(NaN * A, "value", "finite")
  expect_refusal(A / 0, "value", "finite")
  expect_refusal(wgrid_diagonal(replace(x, 7, NA)), "value", "^d is NA at \\[3, 2\\]")
  expect_refusal((2 * A) %*% t(x), "shape", "^x is 5 x 4.*transpose")
  expect_refusal(wgrid_info(2 * A), "type", "expression")
})

test_that("a long sum stays shallow, and prints briefly", {
  total <- Reduce(`+`, lapply(1:300, function(k) wgrid_diagonal(c(k, 1))))
  expect_identical(c(total %*% c(1, 1)), c(45150, 300))
  expect_length(capture.output(total), 24)
  expect_identical(do.call(rbind, list(NULL, A)) %*% x, A %*% x)
  expect_output(print(crossprod(A) + 0.1 * wgrid_diagonal(x)), "sum.*normal.*0.1.*diagonal")
})

test_that("an expression is saved whole, with each plan once", {
  V <- suppressMessages(operator_for(case, verbosity = 1))
  B <- rbind(V, 2i * V %*% wgrid_linear(rev, rev, c(20, 20)), diag(20))
  before <- live_plans()
  loaded <- unserialize(serialize(B, NULL))
  expect_output(print(loaded), "80 x 20")
  expect_identical(live_plans(), before)
  expect_identical(suppressMessages(loaded %*% x), suppressMessages(B %*% x))
  expect_identical(live_plans(), before + 1L)
  expect_identical(forms_called(wgrid_normal(loaded, x)), c("normal", "normal"))
})
