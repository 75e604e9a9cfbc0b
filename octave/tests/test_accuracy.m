function tests = test_accuracy()
  tests = localfunctions();
end

function test_sweep_of_epsilon_in_double()
  sweep('double', [10.^-(1:12), 2e-13]);
end

function test_sweep_of_epsilon_in_single()
  sweep('single', 10.^-(1:5));
end

function sweep(precision, epsilons)
  freq = [1e9, 1.2e9];
  pixsize = deg2rad(15) / 32;
  uvw = random_uvw(200, freq, pixsize);
  for epsilon = epsilons
    for with_w = [false, true]
      assert_exact(uvw, freq, rand(32, precision) - 0.5, pixsize, epsilon, 'do_wgridding', with_w);
    end
  end
end

function test_random_geometries()
  for trial = 1:40
    npix = randi([5, 36], 1, 2);
    pixsize = 10^(-3 * rand()) * (0.3 + 0.3 * rand(1, 2)) ./ npix;
    freq = 1e8 * (1 + rand(1, randi(12)));
    rows = randi([30, 60]);
    options = {'center', (rand(1, 2) - 0.5) .* npix .* pixsize * (rand() < 0.5), ...
               'wgt', rand(rows, numel(freq)), 'mask', rand(rows, numel(freq)) < 0.8};
    for name = {'flip_u', 'flip_v', 'flip_w', 'divide_by_n', 'do_wgridding'}
      options = [options, name, {rand() < 0.6}];
    end
    if mod(trial, 2)
      image = rand(npix) - 0.5;
      epsilon = 10^(-2 - 10 * rand());
    else
      image = rand(npix, 'single') - 0.5;
      epsilon = 10^(-2 - 3 * rand());
    end
    assert_exact(random_uvw(rows, freq, pixsize), freq, image, pixsize, epsilon, options{:});
  end
end

function test_a_bright_corner_pixel()
  image = zeros(33, 40);
  image(1, 1) = 1;
  for epsilon = [1e-2, 1e-5, 1e-11]
    assert_exact(random_uvw(300, 1e9, 0.01), 1e9, image, 0.01, epsilon);
  end
  assert_exact(random_uvw(300, 1e9, 0.01), 1e9, single(image), 0.01, 1e-5);
end

function test_a_field_past_the_horizon()
  uvw = random_uvw(100, 1e8, 0.11);
  for divide = [true, false]
    assert_exact(uvw, 1e8, rand(24) - 0.5, 0.11, 1e-8, 'divide_by_n', divide);
  end
  dirty = vis2dirty(uvw, 1e8, random_vis(100, 1), 24, 0.11);
  assert(dirty(1, :), zeros(1, 24));
end

function test_the_direct_method_and_the_es_kernel()
  p = small_problem();
  assert_exact(p.uvw, p.freq, p.image, p.pixsize, 2e-13, 'method', 'direct');
  assert_exact(p.uvw, p.freq, p.image, p.pixsize, 1e-7, 'kernel', 'es');
end

function test_equal_bits_on_any_number_of_threads()
  p = small_problem();
  one = p.operator('nthreads', 1);
  three = p.operator('nthreads', 3);
  assert(one * p.image, three * p.image);
  assert(one' * p.vis, three' * p.vis);
end

function test_adjointness_in_double()
  adjointness('double', [10.^-(1:12), 2e-13], 1e-15);
end

function test_adjointness_in_single()
  adjointness('single', 10.^-(1:5), 1e-7);
end

function adjointness(precision, epsilons, bound)
  % The set-up and the measure of the paper's section 5.1, on new random data each time.
  pixsize = deg2rad(15) / 512;
  for epsilon = epsilons
    for with_w = [false, false, true]
      A = wgrid_operator(random_uvw(1000, 1e9, pixsize), 1e9, 512, pixsize, 'epsilon', epsilon, ...
                         'precision', precision, 'do_wgridding', with_w);
      image = double(rand(512^2, 1, precision) - 0.5);
      vis = double(cast(random_vis(1000, 1), precision));
      forward = double(A * image);
      adjoint = double(A' * vis);
      terms = [real(forward) .* real(vis); imag(forward) .* imag(vis); -image .* adjoint];
      measure = abs(sum(terms, 'extra')) / ...
                min(norm(vis) * norm(forward), norm(image) * norm(adjoint));
      assert(measure < bound, 'adjointness is %.3g at epsilon %g', measure, epsilon);
    end
  end
end

function test_reference_pixels_of_a_real_sky()
  uvw = reshape(read_doubles('uvw'), [], 3);
  parts = read_doubles('vis');
  vis = complex(parts(1:2:end), parts(2:2:end));
  wgt = read_doubles('wgt');
  pixels = 1 + [845, 1126; 1203, 922; 1024, 1024; 0, 0; 2047, 100] * [1; 2048];
  without_w = [7.205059214; -0.997004113; -0.842001331; 1.130441833; -0.257570850];
  with_w = [16.646200710; -0.915164008; -0.842001331; -0.284180040; 0.002846371];
  image = @(do_w) vis2dirty(uvw, read_doubles('freq'), vis, 2048, deg2rad(1.5 / 60), 'wgt', wgt, ...
                            'flip_u', true, 'flip_v', true, 'divide_by_n', false, ...
                            'epsilon', 1e-10, 'do_wgridding', do_w) / sum(wgt);
  dirty = image(false);
  assert(dirty(pixels), without_w, 1e-8);
  dirty = image(true);
  assert(dirty(pixels), with_w, 1e-8);
  assert(max(dirty(:)), dirty(pixels(1)));
end

function values = read_doubles(name)
  file = fopen(data_file('mwa_uvceti', [name, '.f64']), 'r', 'ieee-le');
  values = fread(file, Inf, 'double');
  fclose(file);
end
