function tests = test_wrong()
  % Inputs that must be refused, or warned of.
  tests = localfunctions();
end

function test_values_that_are_not_finite()
  p = small_problem();
  A = p.operator();
  expected = A' * p.vis;
  for bad = [NaN, NA, Inf]
    assert_fails(@() A' * with(p.vis, 17, 2, bad), 'value', 'vis.*17.*2');
    assert_fails(@() A * with(p.image, 5, 7, bad), 'value', 'image.*5.*7');
    assert_fails(@() p.operator('wgt', with(ones(40, 3), 17, 2, bad)), 'value', 'wgt.*17.*2');
    assert_fails(@() wgrid_operator(with(p.uvw, 17, 3, bad), 1e9, 8, 0.01), 'value', 'uvw.*17');
  end
  assert_fails(@() p.operator('mask', with(ones(40, 3), 17, 2, NA)), 'value', 'mask.*17.*2');
  assert(A' * p.vis, expected);
end

function array = with(array, i, j, value)
  array(i, j) = value;
end

function test_shapes()
  p = small_problem();
  A = p.operator();
  assert_fails(@() wgrid_operator(p.uvw.', p.freq, 8, 0.01), 'shape', 'uvw.*transpose');
  assert_fails(@() wgrid_operator(p.uvw, 1e9 * ones(2), 8, 0.01), 'shape', 'freq');
  assert_fails(@() wgrid_operator(p.uvw, p.freq, [8, 8, 8], 0.01), 'shape', 'npix');
  assert_fails(@() p.operator('mask', true(39, 3)), 'shape', 'mask');
  assert_fails(@() p.operator('wgt', ones(3, 40)), 'shape', 'wgt.*transpose');
  assert_fails(@() A' * p.vis.', 'shape', 'vis.*transpose');
  assert_fails(@() A * p.image.', 'shape', 'image.*transpose');
  assert_fails(@() A * [], 'shape', 'image');
  assert_fails(@() wgrid_normal(A, ones(12, 3, 3)), 'shape', 'image is 12 x 3 x 3');
  assert_fails(@() dirty2vis(p.uvw, p.freq, ones(4, 4, 2, 2), 0.01), 'shape', 'dirty is 4 x');
  assert_fails(@() dirty2vis(p.uvw, p.freq, [], 0.01), 'value', 'dirty is 0 x 0');
end

function test_types_in_every_position()
  p = small_problem();
  good = {p.uvw, p.freq, p.vis, p.npix, p.pixsize, 'wgt', ones(40, 1), 'epsilon', 1e-3};
  names = {'uvw', 'freq', 'vis', 'npix', 'pixsize', '', 'wgt', '', 'epsilon'};
  for k = find(~strcmp(names, ''))
    for bad = {'text', {1}, {}, struct('a', 1), @sin, p.operator(), containers.Map()}
      given = [good(1:k - 1), bad, good(k + 1:end)];
      assert_fails(@() vis2dirty(given{:}), 'type', names{k});
    end
  end
end

function test_complex_where_real_is_needed()
  p = small_problem();
  assert_fails(@() dirty2vis(p.uvw, p.freq, 1i * p.image, 0.01), 'type', 'dirty is complex');
  assert_fails(@() p.operator() * (1i * speye(12, 9)), 'type', 'image is complex');
  assert_fails(@() wgrid_operator(1i * p.uvw, 1e9, 8, 0.01), 'type', 'uvw is complex');
  assert_fails(@() p.operator('wgt', p.vis), 'type', 'wgt is complex');
end

function test_numbers_out_of_range()
  p = small_problem();
  for bad = [0, -1, NaN, Inf]
    assert_fails(@() wgrid_operator(p.uvw, [1e9, bad], 8, 0.01), 'value', 'freq');
    assert_fails(@() wgrid_operator(p.uvw, 1e9, 8, bad), 'value', 'pixsize');
    assert_fails(@() wgrid_operator(p.uvw, 1e9, bad, 0.01), 'value', 'npix');
    assert_fails(@() p.operator('epsilon', bad), 'value', 'epsilon');
  end
  assert_fails(@() wgrid_operator(p.uvw, 1e9, 8.5, 0.01), 'value', 'npix.*whole');
  assert_fails(@() p.operator('epsilon', 1e-13), 'value', '2e-13');
  assert_fails(@() dirty2vis(p.uvw, 1e9, single(p.image), 0.01, 'epsilon', 1e-6), 'value', '1e-5');
end

function test_options()
  p = small_problem();
  assert_fails(@() p.operator('nthread', 1), 'option', 'did you mean "nthreads"');
  assert_fails(@() p.operator('100%s\n', 1), 'option', '"100%s\\n"');
  assert_fails(@() p.operator('epsilon'), 'option', 'no value');
  assert_fails(@() p.operator(1e-3, 1), 'option', 'name, value pairs');
  assert_fails(@() p.operator(struct('epsilon', {1e-3, 1e-4})), 'option', '1 x 2 struct');
  assert_fails(@() p.operator('method', 'fast'), 'value', '"gridding" or "direct"');
  assert_fails(@() p.operator('method', ['ab'; 'cd']), 'shape', 'method has 2 rows');
  assert_fails(@() p.operator('method', ['direct', char(0)]), 'value', 'NUL');
end

function test_misused_calls()
  p = small_problem();
  A = p.operator();
  assert_fails(@() vis2dirty(p.uvw, p.freq, p.vis), 'type', 'npix is missing');
  assert_fails(@() wgrid_forward(p.image, A), 'type', 'A is of class double');
  assert_fails(@() wgrid_adjoint({}, p.vis), 'type', 'A is of class cell');
  assert_fails(@() wgrid_operator() * [], 'value', 'npix');
  paper = @(vis, ny, do_w) ms2dirty(p.uvw, p.freq, vis, [], 8, ny, 0.01, 0.01, 0, 0, 1e-3, do_w);
  assert_fails(@() paper(p.vis.', 8, true), 'shape', 'ms is 3 x 40');
  assert_fails(@() paper(p.vis, [], true), 'type', 'npix_y');
  assert_fails(@() paper(p.vis, 8, 2), 'value', 'do_wstacking');
end

function test_jobs_that_cannot_fit_or_finish()
  p = small_problem();
  assert_fails(@() vis2dirty(p.uvw, p.freq, p.vis, 1e6, 1e-7), 'memory|limit', '[GT]iB');
  assert_fails(@() vis2dirty(p.uvw, p.freq, p.vis, 1e9, 1e-10), 'limit', 'npix');
  assert_fails(@() wgrid_operator(with(p.uvw, 17, 3, 1e13), 1e9, 64, 0.01), 'limit', 'row 17');
  assert_fails(@() p.operator('max_memory', 10), 'memory', 'max_memory.*(iB|bytes)');
end

function test_likely_slips_warn_unless_silenced()
  p = small_problem();
  in_megahertz = 'wgrid_operator(p.uvw, 150, 8, 0.01, options{:});';
  options = {}; %#ok<NASGU>
  assert(isempty(evalc(in_megahertz)));
  warning('on', 'wgrid:warning');
  assert(regexp(evalc(in_megahertz), 'warning: wgrid: .*MHz', 'once') > 0);
  options = {'warnings', false}; %#ok<NASGU>
  assert(isempty(evalc(in_megahertz)));
  warning('error', 'wgrid:warning');
  assert_fails(@() wgrid_operator(p.uvw, 150, 8, 0.01), 'warning', 'MHz');
  assert_fails(@() wgrid_operator(p.uvw, 1e9, 512, 0.25), 'warning', 'degrees');
  assert(size(p.operator() * p.image), [120, 1]);
end
