function tests = test_algebra()
  tests = localfunctions();
end

function [operator, matrix, x, y] = example(varargin)
  freq = [1e9, 1.3e9, 1.1e9];
  uvw = random_uvw(10, freq, 0.01);
  options = [{'epsilon', 1e-12}, varargin]; %#ok<NASGU>
  evalc('operator = wgrid_operator(uvw, freq, [4, 5], 0.01, options{:});');
  matrix = dense_operator(uvw, freq, [4, 5], 0.01);
  x = rand(4, 5);
  y = random_vis(10, 3);
end

function pair = random_step(pair)
  % From an operator of real inputs and its complex matrix, another such pair.
  [B, M] = pair{:};
  z = random_vis(1, 1);
  d = random_vis(rows(M), 1);
  right = rand(columns(M), 6);
  other = random_vis(rows(M), columns(M));
  left = sparse(random_vis(7, rows(M)));
  steps = {@() {z * B, z * M}, @() {-B / 3, -M / 3}, @() {wgrid_diagonal(d) * B, d .* M}, ...
           @() {B * wgrid_linear(right), M * right}, @() {left * B, left * M}, ...
           @() {other - B * z, other - M * z}, @() {[B; other], [M; other]}, ...
           @() {[B, 2i .* B], [M, 2i * M]}, @() {conj(B), conj(M)}, ...
           @() {B' * B * z, z * real(M' * M)}};
  pair = steps{randi(numel(steps))}();
end

function test_random_expressions_act_as_their_matrices()
  [A, G] = example();
  for k = 1:40
    pair = {A, G};
    for depth = 0:mod(k, 4)
      pair = random_step(pair);
    end
    [B, M] = pair{:};
    X = rand(columns(M), 2);
    Y = random_vis(rows(M), 2);
    assert(size(B), size(M));
    assert_close(B * X, M * X, 1e-9);
    assert_close(B' * Y, real(M' * Y), 1e-9);
    assert_close(B.' * Y, real(M.' * Y), 1e-9);
    assert_close(ctranspose(B') * X, M * X, 1e-9);
    assert_close(wgrid_normal(B, X), real(M' * M * X), 1e-9);
  end
end

function test_with_complex_images_it_is_the_algebra_of_complex_matrices()
  [C, G, x, y] = example('complex_image', true);
  d = random_vis(20, 1);
  B = [C * 2i * wgrid_diagonal(d); C' * C - diag(d)];
  M = [G * 2i * diag(d); G' * G - diag(d)];
  assert_close(full(B), M, 1e-11);
  assert_close(full(B'), M', 1e-11);
  assert_close(C.' * y, G.' * y(:), 1e-11);
  assert_close(y(:)' * C * x, y(:)' * G * x(:), 1e-11);
  assert(norm(B), norm(M), -0.01);
end

function test_a_real_result_that_is_made_complex_still_has_a_true_adjoint()
  [A, G, x, y] = example();
  D = wgrid_diagonal(random_vis(20, 1));
  for B = {D * A', [A'; wgrid_diagonal(y)], 2i * A' + G.', A' * 2i}
    z = random_vis(rows(B{1}), 1);
    assert(real(z' * (B{1} * y)), real((B{1}' * z)' * y(:)), -1e-12);
  end
  assert_close(A' * 2i * y, real(G' * 2i * y(:)), 1e-11);
  assert_fails(@() A * D * x, 'type', 'image is complex');
  assert_fails(@() 2 * A * (x + 1i), 'type', 'image is complex');
end

function forms = forms_called(call) %#ok<INUSD>
  % In which forms plans were called, by their own reports.
  forms = strjoin(regexp(evalc('call();'), 'forward|adjoint|normal', 'match'));
end

function test_the_normal_operator_is_found_inside_any_expression()
  [A, ~, x, y] = example('verbosity', 1);
  D = wgrid_diagonal(x);
  for N = {A' * A + 0.1 * D, 2 * A' * A / 3, A' * 2 * A, (2i * A * D)' * (2i * A * D), ...
           D' * A' * A * D, [A; D]' * [A; D], [A', D] * [A; D], (A' * A - eye(20))'}
    assert(forms_called(@() N{1} * x), 'normal');
  end
  assert(forms_called(@() wgrid_normal([A; -A], x)), 'normal normal');
  assert(forms_called(@() A' * wgrid_diagonal(y) * A * x), 'forward adjoint');
  assert(isempty(forms_called(@() [A; 2 * A] * D + [A; A])));
end

function test_the_named_calls_keep_shapes_and_take_stacks()
  [A, G, x, y] = example();
  B = wgrid_diagonal(y(:)) * A * wgrid_diagonal(x(:));
  vis = wgrid_forward(B, cat(3, x, 2 * x));
  assert_close(vis, reshape(y(:) .* G * (x(:).^2 * [1, 2]), 10, 3, 2), 1e-11);
  assert({size(wgrid_adjoint(B, vis)), size(wgrid_normal(B, x))}, {[4, 5, 2], [4, 5]});
  assert(wgrid_forward([[]; A; A], x), [A * x; A * x]);
  assert(size(B * zeros(20, 0)), [30, 0]);
end

function test_functions_of_the_user()
  [A, G, x] = example();
  W = wgrid_linear(@cumsum, @(y) flipud(cumsum(flipud(y))), [20, 20]);
  M = [G * tril(ones(20)); diag(x(:))];
  B = [A * W; wgrid_diagonal(x)];
  assert(full(W), tril(ones(20)));
  assert_close(B' * (B * x), real(M' * M * x(:)), 1e-11);
  assert(wgrid_norm(B), norm([real(M); imag(M)]), -0.01);
  assert(wgrid_forward(wgrid_linear(@transpose, @transpose, {[5, 4], [4, 5]}), x), x.');
  assert_fails(@() wgrid_linear(@diff, @diff, [20, 20]) * x, 'shape', 'forward is 19 x 1;.* 20 el');
  assert_fails(@() wgrid_linear(@abs, @num2cell, [20, 20])' * x, 'type', 'result of adjoint');
  assert_fails(@() wgrid_linear(@abs, 1, [2, 2]), 'type', 'adjoint');
  for sides = {3, [2, -1], [2, 2.5], [2, NaN], 'ab', {2, 'a'}}
    assert_fails(@() wgrid_linear(@abs, @abs, sides{1}), 'value', 'size');
  end
end

function test_single_sparse_integer_and_compact_operands()
  [A, G, x] = example('precision', 'single', 'epsilon', 1e-5);
  S = sparse(1:30, 30:-1:1, 1:30);
  B = [int8(3) * (S(:, 1)' * A); S * A; wgrid_diagonal(uint8(1:20)) - eye(20)(:, 20:-1:1)];
  M = [3 * S(:, 1)' * G; S * G; diag(1:20) - fliplr(eye(20))];
  assert({class(B * x), class(wgrid_normal(B, x))}, {'single', 'single'});
  assert_close(wgrid_normal(B, sparse(x)), reshape(real(M' * M * x(:)), 4, 5), 1e-4);
  assert(wgrid_diagonal([0.5, 0.25]) * int8([1; 1]), [0.5; 0.25]);
  assert((wgrid_diagonal(1:1e6) - eye(1e6) + speye(1e6)) * ones(1e6, 1), (1:1e6).');
  assert(norm(A), norm([real(G); imag(G)]), -0.01);
end

function test_the_norm_is_within_one_percent()
  [A, G] = example();
  state = rand('state');
  assert([norm(A), norm(-1e-40 * A', 2) * 1e40], norm([real(G); imag(G)]) * [1, 1], -0.01);
  assert(norm(wgrid_diagonal([linspace(0, 1, 2e4), 1.03])), 1.03, -0.01);
  assert([norm(0 * A), norm(wgrid_diagonal([]))], [0, 0]);
  % Only imaginary visibilities reach this odd image.
  flat = wgrid_operator([25, 0, 0], 299792458, [3, 1], 0.01, 'do_wgridding', false);
  assert(norm(flat * flat'), 2, -0.01);
  assert(rand('state'), state);
  assert_fails(@() norm(A, 'fro'), 'value', '2-norm');
  assert_fails(@() norm(wgrid_linear(@(x) x / 0, @abs, [2, 2])), 'value', 'finite');
end

function test_full_gives_the_matrix_wide_or_tall_up_to_its_limit()
  [A, G] = example();
  assert_close(full(A), G, 1e-12);
  assert_close(full(speye(4, 30) * A), G(1:4, :), 1e-11);
  assert(full(A'), full(A)');
  assert_close(full(2 * A'), 2 * G', 1e-12);
  assert_close(full(A.'), G.', 1e-12);
  assert_close(full(A' * A), real(G' * G), 2e-12);
  assert_fails(@() full(wgrid_diagonal(1:8193)), 'limit', '8193 x 8193.*67108864');
end

function test_operands_that_do_not_fit_are_refused_when_they_are_joined()
  [A, ~, x] = example();
  assert_fails(@() A + A', 'shape', '30 x 20 and 20 x 30');
  assert_fails(@() A + 1, 'shape', 'wgrid_diagonal');
  assert_fails(@() A * A, 'shape', '30 x 20 and 30 x 20');
  assert_fails(@() vertcat(A, A'), 'shape', 'columns');
  assert_fails(@() horzcat(A, eye(3)), 'shape', 'rows');
  assert_fails(@() cat(2, A, A'), 'shape', 'rows');
  assert_fails(@() cat(3, A, A), 'value', '1 or 2');
  assert_fails(@() A(1, 1), 'type', 'no elements');
  assert_fails(@() A .* A, 'type', 'one number');
  assert_fails(@() 1 / A, 'type', 'no inverse');
  assert_fails(@() A + 'a', 'type', 'operand 2');
  assert_fails(@() NaN * A, 'value', 'finite');
  assert_fails(@() A / 0, 'value', 'finite');
  assert_fails(@() wgrid_diagonal([1, 2; NaN, 4]), 'value', 'd is NaN at \(2, 1\)');
  assert_fails(@() 2 * A * x.', 'shape', 'x is 5 x 4.*transpose');
  assert_fails(@() wgrid_info(2 * A), 'type', 'expression');
  warning('on', 'wgrid:warning');
  assert(regexp(evalc('try, [A; A'']; end'), '30 x 20 and 20 x 30', 'once') > 0);
end

function test_a_long_sum_stays_shallow_and_prints_briefly()
  total = zeros(2);
  for k = 1:300
    total = total + wgrid_diagonal([k, 1]);
  end
  assert(total * [1; 1], [45150; 300]);
  assert(sum(disp(total) == 10), 24);
  A = example();
  assert(regexp(disp(A' * A + 0.1 * wgrid_diagonal(1:20)), 'sum.*normal.*0.1.*diagonal') > 0);
end

function test_pcg_with_a_prior()
  [A, G, x, y] = example();
  N = A' * A + 0.1 * wgrid_diagonal(x);
  [solution, flag] = pcg(@(x) N * x, A' * y, 1e-12, 200);
  assert(flag, 0);
  assert_close(solution, (real(G' * G) + 0.1 * diag(x(:))) \ real(G' * y(:)), 1e-8);
end

function test_an_expression_is_saved_whole_with_each_plan_once()
  [A, ~, x] = example();
  scale = 3;
  B = [A; 2i * A * wgrid_linear(@(x) scale * x, @(y) scale * y, [20, 20]); eye(20)];
  C = [A.' * A, speye(20)]';
  cases = {'-text', B; '-binary', B; '-v7', C};
  for k = 1:rows(cases)
    operator = cases{k, 2};
    save(cases{k, 1}, 'expression', 'operator');
    plans = wgrid_mex('count_plans');
    loaded = load('expression').operator;
    assert({disp(loaded), wgrid_mex('count_plans')}, {disp(operator), plans});
    assert(loaded * x, operator * x);
    assert(wgrid_mex('count_plans'), plans + 1);
    clear loaded;
  end
  assert(wgrid_operator(saveobj(B)) * x, B * x);
end
