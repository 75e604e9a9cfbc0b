function tests = test_operator()
  tests = localfunctions();
end

function test_acts_as_its_matrix()
  p = small_problem();
  wgt = rand(40, 3);
  A = p.operator('epsilon', 1e-11, 'wgt', wgt);
  M = dense_operator(p.uvw, p.freq, p.npix, p.pixsize, 'wgt', wgt);
  for shape = {@(x) x, @(x) x(:)}
    x = shape{1}(p.image);
    y = shape{1}(p.vis);
    assert_close(A * x, M * x(:), 1e-11);
    assert_close(A' * y, real(M' * y(:)), 1e-11);
    assert_close(wgrid_forward(A, x), reshape(M * x(:), 40, 3), 1e-11);
    assert_close(wgrid_adjoint(A, y), reshape(real(M' * y(:)), p.npix), 1e-11);
    assert_close(wgrid_normal(A, x), reshape(real(M' * M * x(:)), size(x)), 2e-11);
    assert_close(A' * A * x, real(M' * M * x(:)), 2e-11);
    assert_close(wgrid_normal(A', y), reshape(M * real(M' * y(:)), size(y)), 2e-11);
  end
  assert(ctranspose(A') * p.image, A * p.image);
  assert(wgrid_forward(A', p.vis), wgrid_adjoint(A, p.vis));
end

function test_size_and_disp()
  p = small_problem();
  A = p.operator();
  [m, n, pages] = size(A);
  assert({size(A), size(A'), size(A, 1), size(A, 2), size(A, 3), [m, n, pages]}, ...
         {[120, 108], [108, 120], 120, 108, 1, [120, 108, 1]});
  assert(size(A' * A), [108, 108]);
  assert(size(wgrid_operator([1; 2; 3], 1e9, uint8(20), 0.01)), [1, 400]);
  assert(regexp(evalc('A'), '12 x 9 pixels to 40 rows x 3 channels', 'once') > 0);
  assert(regexp(disp(A'), 'adjoint.*channels to 12 x 9', 'once') > 0);
end

function test_pcg_recovers_an_image()
  sky = rand(8);
  A = wgrid_operator(random_uvw(400, 1e9, 0.02), 1e9, 8, 0.02);
  y = A * sky;
  [x, flag] = pcg(@(x) A' * (A * x), A' * y, 1e-10, 100);
  assert(flag, 0);
  assert_close(x, sky(:), 1e-8);
end

function test_info()
  p = small_problem();
  A = p.operator('nthreads', 2);
  wgrid_forward(A, p.image);
  info = wgrid_info(A);
  assert({info.rows, info.channels, info.npix, info.precision, info.method, info.epsilon}, ...
         {40, 3, p.npix, 'double', 'gridding', 1e-6});
  assert(all(info.grid > p.npix) && info.support >= 2 && all(info.sigma > 1) && info.planes >= 1);
  assert(info.memory > 0 && info.time.total > 0 && info.time.plan > 0);
end

function test_runs_the_tuned_threaded_path()
  skip_unless(isfile('/proc/cpuinfo') && isempty(getenv('WGRID_ISA')), 'Linux''s cpuinfo');
  p = small_problem();
  info = wgrid_info(p.operator('nthreads', 2));
  assert(info.nthreads, 2);
  if regexp(fileread('/proc/cpuinfo'), '\<fma\>.*\<avx2\>', 'once')
    assert(strncmp(info.isa, 'avx', 3), 'the instruction set is %s', info.isa);
  end
end

function test_precision_follows_the_data_only_in_one_shot_calls()
  p = small_problem();
  image = single(p.image);
  assert(class(p.operator() * image), 'double');
  assert(class(p.operator('precision', 'single')' * p.vis), 'single');
  assert(class(dirty2vis(p.uvw, p.freq, image, p.pixsize, 'precision', [])), 'single');
  assert(class(dirty2vis(p.uvw, p.freq, image, p.pixsize, 'Precision', 'double')), 'double');
end

function test_the_calls_of_the_paper()
  p = small_problem();
  wgt = rand(40, 3);
  mask = uint8(rand(40, 3) < 0.7);
  for with_w = [true, false]
    M = dense_operator(p.uvw, p.freq, p.npix, [0.01, 0.008], 'wgt', wgt, 'mask', double(mask), ...
                       'do_wgridding', with_w);
    rest = {0.01, 0.008, 0, 0, 1e-9, with_w, 1, 0, mask};
    assert_close(ms2dirty(p.uvw, p.freq, p.vis, wgt, int32(12), 9, rest{:}), ...
                 reshape(real(M' * p.vis(:)), p.npix), 1e-9);
    assert_close(dirty2ms(p.uvw, p.freq, p.image, wgt, rest{:}), ...
                 reshape(M * p.image(:), 40, 3), 1e-9);
  end
  assert(dirty2ms(p.uvw, p.freq, p.image, [], 0.01, 0.01, [], [], [], [], [], [], []), ...
         dirty2vis(p.uvw, p.freq, p.image, 0.01));
end

function test_unaffected_by_later_changes_to_its_inputs()
  uvw = random_uvw(5000, 1e9, 0.01);
  freq = 1e9;
  options = struct('wgt', rand(5000, 1), 'mask', rand(5000, 1) < 0.8);
  A = wgrid_operator(uvw, freq, 16, 0.01, options);
  image = rand(16);
  before = A * image;
  uvw(:) = NaN;
  freq(1) = 1;
  options.wgt(:) = 7;
  options.mask(:) = false;
  assert(A * image, before);
  clear uvw freq options;
  in_their_place = {NaN(5000, 3), NaN(5000, 1)}; %#ok<NASGU>
  assert(A * image, before);
end

function test_inputs_and_earlier_results_are_never_changed()
  for count = [1, 6]
    image = rand(count);
    vis = random_vis(count, 1);
    copies = {image + 0, vis + 0};
    A = wgrid_operator(random_uvw(count, 1e9, 0.01), 1e9, count, 0.01);
    results = {A * image, A' * vis, wgrid_normal(A, image)};
    later = {A * (2 * image), A' * (2 * vis), wgrid_normal(A, 2 * image)};
    assert({image, vis}, copies);
    assert(cellfun(@(x) 2 * x, results, 'UniformOutput', false), later);
  end
end

function test_copies_share_a_plan_until_the_last_goes()
  p = small_problem();
  plans = wgrid_mex('count_plans');
  A = p.operator();
  expected = A' * p.vis;
  copies = {A, A'};
  clear A;
  copies(1) = [];
  assert(wgrid_mex('count_plans'), plans + 1);
  assert(copies{1} * p.vis, expected);
  clear copies;
  assert(wgrid_mex('count_plans'), plans);
end

function test_verbosity_prints_and_the_default_is_silent()
  p = small_problem();
  assert(isempty(evalc('p.operator() * p.image;')));
  assert(numel(evalc('p.operator(''verbosity'', 1) * p.image;')) > 20);
end

function test_leaves_the_fft_of_octave_alone()
  threads = fftw('threads');
  restore = onCleanup(@() fftw('threads', threads));
  p = small_problem();
  x = random_vis(300, 200);
  fftw('threads', 1);
  expected = p.operator() * p.image;
  fftw('threads', 3);
  before = {fft2(x), fft2(single(x))};
  assert(p.operator() * p.image, expected);
  wgrid_forward(p.operator('precision', 'single'), p.image);
  assert(fftw('threads'), 3);
  fft2(x(1:9, :));  % these two replace Octave's cached plans
  fft2(single(x(1:9, :)));
  assert({fft2(x), fft2(single(x))}, before);
end
