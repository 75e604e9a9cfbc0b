function tests = test_awkward()
  % Inputs that are odd but right.
  tests = localfunctions();
end

function test_no_rows()
  assert(vis2dirty(zeros(0, 3), [1e9, 2e9], zeros(0, 2), [4, 3], 0.01), zeros(4, 3));
  assert(vis2dirty([], 1e9, [], 4, 0.01), zeros(4));
  assert(size(dirty2vis(zeros(0, 3), [1e9, 2e9], ones(4), 0.01)), [0, 2]);
  assert(wgrid_normal(wgrid_operator(zeros(0, 3), 1e9, 4, 0.01), ones(4)), zeros(4));
end

function test_one_row_one_sample_and_one_pixel()
  assert_exact([3, 4, 5], 1e9 * (1 + rand(1, 30)), rand(7, 6), 0.01, 1e-9);
  assert_exact([3, 4, 5], 1e9, 2, 0.01, 1e-9);
  assert_exact(random_uvw(30, 1e9, 0.01), 1e9, 2, 0.01, 1e-9, 'center', [0.1, 0.2]);
  assert_exact(random_uvw(30, 1e9, 0.01), 1e9, rand(1, 9), 0.01, 1e-9);
  scalars = {dirty2vis([3, 4, 5], 1e9, 2, 0.01), vis2dirty([3, 4, 5], 1e9, single(2), 1, 0.01)};
  assert_close(scalars{1} * ones(2) * scalars{2}, 4 * ones(2), 1e-4);
end

function test_nothing_active()
  p = small_problem();
  for option = {'mask', 'wgt'}
    A = p.operator(option{1}, zeros(40, 3));
    assert(all(A * p.image == 0));
    assert(A' * NaN(40, 3), zeros(108, 1));
  end
end

function test_equal_w_and_zero_baselines()
  p = small_problem();
  assert_exact([p.uvw(:, 1:2), 12 * ones(40, 1)], p.freq, p.image, p.pixsize, 1e-9);
  assert_exact(zeros(40, 3), p.freq, p.image + 1, p.pixsize, 1e-9);
end

function test_anything_under_a_flag()
  p = small_problem();
  mask = true(40, 3);
  mask([1, 2], :) = false;
  mask(7, 2) = false;
  wgt = rand(40, 3);
  wgt(9, 3) = 0;
  M = dense_operator(p.uvw, p.freq, p.npix, p.pixsize, 'wgt', wgt, 'mask', mask);
  vis = p.vis;
  vis([1, 2, 47, 89]) = [NaN, NA, Inf, complex(1, -Inf)];
  wgt(7, 2) = NaN;
  p.uvw([1, 2], :) = NaN;
  A = wgrid_operator(p.uvw, p.freq, p.npix, p.pixsize, 'wgt', wgt, 'mask', mask);
  assert_close(A' * vis, real(M' * p.vis(:)), 1e-6);
  forward = A * p.image;
  assert_close(forward, M * p.image(:), 1e-6);
  assert(all(forward([1, 2, 47, 89]) == 0));
end

function test_every_numeric_class()
  uvw = randi(100, 20, 3);
  image = randi(100, 6, 5);
  values = randi([0, 100], 20, 2);
  options = {'precision', 'double', 'wgt', values, 'mask', values};
  forward = dirty2vis(uvw, [100, 120], image, 0.01, options{:});
  adjoint = vis2dirty(uvw, [100, 120], complex(values, 0), [6, 5], 0.01, options{:});
  for name = {'double', 'single', 'int8', 'uint8', 'int16', 'uint16', 'int32', 'uint32', ...
              'int64', 'uint64'}
    as = @(x) cast(x, name{1});
    A = wgrid_operator(as(uvw), as([100, 120]), as([6, 5]), 0.01, 'wgt', as(values), ...
                       'mask', as(values), 'flip_u', as(0));
    assert_close(wgrid_forward(A, as(image)), forward, 1e-14);
    assert_close(wgrid_adjoint(A, as(values)), adjoint, 1e-14);
  end
end

function test_logical_sparse_diagonal_and_permutation_matrices()
  A = wgrid_operator(random_uvw(5, 2e9, 0.01), linspace(1e9, 2e9, 5), 5, 0.01);
  [~, ~, permutation] = lu(rand(5));
  for x = {rand(5) < 0.5, sprand(5, 5, 0.3), sparse(5, 5), speye(5) > 0, eye(5), permutation, ...
           1:25, find(true(5))}
    assert(A * x{1}, A * (full(x{1}) + zeros(size(x{1}))));
  end
  for y = {1i * sprand(5, 5, 0.3), (1 + 2i) * eye(5), single(1i) * eye(5, 'single')}
    assert(A' * y{1}, A' * full(y{1}));
  end
end

function test_an_operator_keeps_ranges_and_sparse_options()
  p = small_problem();
  mask = sprand(40, 3, 0.5) > 0;
  A = wgrid_operator(sparse(p.uvw), 1e9:1e8:1.2e9, 12:-3:9, p.pixsize, 'wgt', 1:40, 'mask', mask);
  M = dense_operator(p.uvw, [1e9, 1.1e9, 1.2e9], p.npix, p.pixsize, 'wgt', (1:40).', ...
                     'mask', full(mask));
  assert_close(A * p.image, M * p.image(:), 1e-6);
end

function test_rows_or_columns_for_one_channel()
  p = small_problem();
  vis = p.vis(:, 1);
  wgt = rand(40, 1);
  image = @(f) vis2dirty(p.uvw, 1e9, f(vis), f([12; 9]), 0.01, 'wgt', f(wgt), 'mask', f(wgt > 0.3));
  assert(image(@transpose), image(@(x) x));
end

function test_options_in_any_case_as_pairs_or_a_struct()
  p = small_problem();
  expected = p.operator('epsilon', 1e-3, 'flip_w', true, 'kernel', 'es') * p.image;
  assert(p.operator('EPSILON', 1e-3, 'Flip_W', 1, 'Kernel', 'ES') * p.image, expected);
  assert(p.operator(struct('Epsilon', 1e-3, 'flip_w', true, 'kernel', 'es', 'mask', [])) * ...
         p.image, expected);
  assert(p.operator(struct()) * p.image, p.operator() * p.image);
end

function test_tiny_and_huge_values_in_single()
  p = small_problem();
  M = dense_operator(p.uvw, p.freq, p.npix, p.pixsize);
  A = p.operator('precision', 'single');
  for scale = [1e-30, 1e30]
    assert_close(A * single(scale * p.image), scale * M * p.image(:), 1e-4);
    assert_close(A' * single(scale * p.vis), scale * real(M' * p.vis(:)), 1e-4);
  end
end

function test_two_million_samples_in_one_cell()
  rows = 2e6;
  dirty = vis2dirty(repmat([3, 4, 5], rows, 1), 1e9, ones(rows, 1, 'single'), 8, 0.01, ...
                    'epsilon', 1e-5);
  assert_close(dirty(:), rows * real(dense_operator([3, 4, 5], 1e9, 8, 0.01)'), 1e-5);
end

function test_a_hundred_thousand_channels()
  assert_exact([3, 4, 5; -7, 2, 1], linspace(1e9, 2e9, 1e5), rand(3, 4), 0.01, 1e-8);
end
