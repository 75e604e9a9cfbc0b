function tests = test_terms()
  % Stacks, complex images, spectra, beams, reweighting and the operator of an observation.
  tests = localfunctions();
end

function values = numbers(varargin)
  values = complex(randn(varargin{:}), randn(varargin{:}) * (rand() < 0.5));
  values = values .* (rand(varargin{:}) < 0.8);
end

function values = by_sample(values)
  shapes = {values, values(:, 1), values(1, :), values(1, :).'};
  values = shapes{randi(4)};
end

function options = random_options()
  b = randi(3);
  flags = rand(15, 4) < 0.8;
  flags(1) = true;
  beams = {{'beam_rows', numbers(15, b)}, {'beam_channels', numbers(4, b)}};
  choices = {{'spectrum', real(numbers(4, randi(3)))}, ...
             [{'beams', numbers(7, 6, b)}, beams{rand(1, 2) < 0.5}], ...
             {'dish', 1 + 2 * rand(), 'pointing', 0.04 * rand(1, 2) - 0.02}, ...
             {'wgt', by_sample(0.5 + rand(15, 4))}, {'mask', by_sample(flags)}, ...
             {'complex_image', true}, {'fft', 'fftw'}, {'method', 'direct'}, ...
             {'precision', 'single', 'epsilon', 1e-4}};
  options = [{'epsilon', 1e-9}, choices{rand(size(choices)) < [0.5 * ones(1, 7), 0.25, 0.4]}];
end

function test_random_mixtures_match_the_direct_sum_slice_by_slice()
  freq = [1e9, 1.3e9, 1.1e9, 1.2e9];
  for trial = 1:40
    uvw = random_uvw(15, freq, 0.01);
    options = random_options();
    A = wgrid_operator(uvw, freq, [7, 6], 0.01, options{:});
    M = dense_operator(uvw, freq, [7, 6], 0.01, options{:});
    part = @(x) real(x) + 1i * imag(x) * any(strcmp(options, 'complex_image'));
    shape = [7, 6, repmat(columns(M) / 42, 1, any(strcmp(options, 'spectrum')))];
    X = part(random_vis(columns(M), 2)) .* [1, 1e-12];
    Y = random_vis(60, 2) .* [1e-12, 1];
    results = {A * X, A' * Y, wgrid_normal(A, X)};
    exact = {M * X, part(M' * Y), part(M' * M * X)};
    assert(dirty2vis(uvw, freq, reshape(X, [shape, 2]), 0.01, options{:}), ...
           reshape(results{1}, 15, 4, 2));
    assert(vis2dirty(uvw, freq, reshape(Y, 15, 4, 2), [7, 6], 0.01, options{:}), ...
           reshape(results{2}, [shape, 2]));
    % A dish is within epsilon of its peak, and the terms' errors add to that.
    slack = wgrid_info(A).epsilon * (1 + any(strcmp(options, 'dish'))) * [1, 1, 2];
    for k = 1:3
      assert_close(results{k}(:, 1), exact{k}(:, 1), slack(k));
      assert_close(results{k}(:, 2), exact{k}(:, 2), slack(k));
    end
  end
end

function test_sizes_of_one_and_zero_and_arrays_that_octave_narrows()
  p = small_problem();
  A = p.operator('spectrum', 1:3);
  assert(size(wgrid_adjoint(A, p.vis)), [12, 9]);
  assert(wgrid_forward(A, cat(3, p.image, p.image)), wgrid_forward(A, cat(4, p.image, p.image)));
  assert(size(wgrid_adjoint(p.operator(), zeros(40, 3, 0))), [12, 9, 0]);
  assert(vis2dirty(zeros(0, 3), p.freq, zeros(0, 3, 2), 4, 0.01), zeros(4, 4, 2));
  assert(size(dirty2vis(p.uvw, 1e9, ones(3, 1, 2, 'single'), 0.01)), [40, 1, 2]);
  assert_fails(@() vis2dirty(p.uvw, 1e9, p.vis, 4, 0.01), 'shape', 'vis is 40 x 3');
  C = p.operator('complex_image', true);
  assert_close(C * p.image, p.operator() * p.image, 2e-6);
  assert(wgrid_normal(C, zeros(12, 9, 2)), zeros(12, 9, 2));
end

function test_wrong_shapes_and_values_are_refused_by_name_and_place()
  p = small_problem();
  A = p.operator('spectrum', eye(3));
  beams = ones(12, 9, 2);
  assert_fails(@() A * ones(12, 9, 6), 'shape', '12 x 9 x 6.*12 x 9 x 3');
  assert_fails(@() A * p.image, 'shape', 'image is 12 x 9;');
  assert_fails(@() p.operator('beams', ones(12, 3, 3)), 'shape', 'beams is 12 x 3 x 3');
  assert_fails(@() p.operator('beams', p.image.'), 'shape', 'beams.*transpose');
  assert_fails(@() p.operator('spectrum', ones(3, 2, 2)), 'shape', 'spectrum is 3 x 2 x 2');
  assert_fails(@() p.operator('spectrum', eye(4)), 'shape', 'spectrum');
  assert_fails(@() p.operator('beams', beams, 'beam_rows', eye(40)), 'shape', 'beam_rows');
  beams(3, 7, 2) = NaN;
  assert_fails(@() p.operator('beams', beams), 'value', 'beams.*3.*7.*2');
  vis = cat(3, p.vis, p.vis);
  vis(7, 3, 2) = Inf;
  assert_fails(@() p.operator()' * vis, 'value', 'vis.*row 7.*channel 3.*slice 2');
end

function test_spectrum_gives_taylor_terms_and_bands()
  freq = [4, 1, 3, 2] * 1e8;
  assert(wgrid_spectrum(freq, 3), (freq.' / 2.5e8 - 1).^(0:2), 1e-15);
  assert(wgrid_spectrum(freq, 2, 'reference', 1e8)(:, 2), [3; 0; 2; 1]);
  assert(wgrid_spectrum(freq, 2, 'kind', 'bands'), [0, 1; 1, 0; 0, 1; 1, 0]);
  assert_fails(@() wgrid_spectrum(freq, 0), 'value', 'terms');
  assert_fails(@() wgrid_spectrum(freq, 2, 'kind', 'cubic'), 'value', 'kind');
end

function test_the_normal_operator_by_convolution_and_the_description()
  p = small_problem();
  A = p.operator('normal', 'convolution', 'wgt', 1:40, 'epsilon', 1e-10);
  M = dense_operator(p.uvw, p.freq, p.npix, p.pixsize, 'wgt', 1:40);
  assert_close(A' * A * p.image, real(M' * M * p.image(:)), 1e-10);
  assert(regexp(disp(A), 'convolution', 'once') > 0);
  B = p.operator('spectrum', eye(3, 2), 'beams', p.image, 'complex_image', true);
  info = wgrid_info(B);
  assert({size(B), info.spectra, info.beams, info.terms}, {[120, 216], 2, 1, 2});
  assert(regexp(disp(B), 'complex.*2 spectrum column.*1 beam', 'once') > 0);
end

function test_a_reweighted_operator_keeps_what_was_inactive_and_outlives_its_parents()
  p = small_problem();
  first = rand(40, 1) .* ((1:40).' ~= 3);
  second = rand(40, 3) .* (rand(40, 3) < 0.9);
  A = p.operator('wgt', first + 0, 'beams', sparse(p.image), 'epsilon', 1e-10);
  expected = A * p.image;
  B = wgrid_reweight(wgrid_reweight(A', sparse(second)), 1:3);
  assert(A * p.image, expected);
  clear A;
  in_their_place = num2cell(NaN(108, 50), 1); %#ok<NASGU>
  M = dense_operator(p.uvw, p.freq, p.npix, p.pixsize, 'beams', p.image, 'wgt', 1:3, ...
                     'mask', first .* second);
  assert_close(B * p.vis, real(M' * p.vis(:)), 1e-10);
  assert(wgrid_operator(saveobj(B)) * p.vis, B * p.vis);
  assert_fails(@() wgrid_reweight(B, 1:7), 'shape', 'wgt');
  assert_fails(@() wgrid_reweight(B, [1, NaN, 1]), 'value', 'wgt');
  assert_fails(@() wgrid_reweight(2 * B, 1:3), 'type', 'expression');
  for k = 1:20
    B = wgrid_reweight(B, rand(40, 1) .* ((1:40).' ~= 5));
  end
  assert(numel(saveobj(B).reweights), 3);
end

function operator = observed(p, mask, varargin)
  obs = struct('uvw', p.uvw, 'freq', p.freq, 'vis', p.vis, 'wgt', 2 + real(p.vis), 'mask', mask);
  operator = wgrid_operator(obs, p.npix, p.pixsize, varargin{:});
end

function test_the_operator_of_an_observation_has_its_flags_and_no_weights()
  p = small_problem();
  flags = rand(40, 3) < 0.8;
  assert(observed(p, flags) * p.image, p.operator('mask', flags, 'divide_by_n', false) * p.image);
  A = observed(p, flags, struct('mask', [1; 0; 1], 'divide_by_n', true));
  assert(A * p.image, p.operator('mask', flags & [1, 0, 1]) * p.image);
  assert_fails(@() wgrid_operator(wgrid_simulate('times', 2)), 'type', 'npix is missing');
  assert_fails(@() observed(p, flags, 'mask', 1:7), 'shape', 'mask');
end

function test_each_stokes_slice_has_its_own_flags_and_weights()
  p = small_problem();
  flags = rand(40, 3) < 0.7;
  vis = cat(3, p.vis, p.vis ./ ~flags, 2 * p.vis);
  wgt = rand(40, 3, 3);
  plans = wgrid_mex('count_plans');
  A = observed(p, cat(3, flags, ~flags, flags));
  assert(wgrid_mex('count_plans'), plans + 2);
  assert(wgrid_info(A).samples, [nnz(flags), nnz(~flags), nnz(flags)]);
  images = wgrid_adjoint(A, vis);
  assert(images(:, :, 2), wgrid_adjoint(observed(p, ~flags), p.vis));
  assert(wgrid_normal(A, images)(:, :, 3), wgrid_normal(observed(p, flags), images(:, :, 3)));
  assert_close(wgrid_adjoint(wgrid_reweight(A, wgt), vis)(:, :, 2), ...
               wgrid_adjoint(observed(p, ~flags, 'wgt', wgt(:, :, 2)), p.vis), 2e-6);
  assert(norm(A), max(norm(observed(p, flags)), norm(observed(p, ~flags))));
  assert_fails(@() A' * p.vis, 'shape', 'stack of 3');
  assert_fails(@() wgrid_reweight(A, wgt(:, :, 1:2)), 'shape', 'wgt has 2 slices');
  assert(observed(p, cat(3, flags, flags)) * p.image, observed(p, flags) * p.image);
end
