function tests = test_imaging()
  tests = localfunctions();
end

function test_simulated_visibilities_follow_the_equation()
  image = rand(5, 4);
  obs = wgrid_simulate('antennas', 6, 'times', 5, 'freq', [1e8, 1.2e8], 'image', image, ...
                       'pixsize', 0.02, 'sources', [0.2, -0.1, 3]);
  matrix = @(varargin) dense_operator(obs.uvw, obs.freq, varargin{:}, 'divide_by_n', false);
  assert_close(obs.vis(:), matrix([5, 4], 0.02) * image(:) + ...
               3 * matrix(1, 1, 'center', [0.2, -0.1]), 1e-10);
  names = fieldnames(obs);
  assert(names(1:13).', {'uvw', 'freq', 'vis', 'wgt', 'mask', 'ra', 'dec', 'equinox', ...
                         'time', 'antenna1', 'antenna2', 'telescope', 'object'});
end

function test_noise_follows_its_seed()
  noise = @(seed) getfield(wgrid_simulate('sources', zeros(0, 3), 'noise', 2, 'seed', seed), 'vis');
  vis = noise(1);
  assert(noise(1), vis);
  assert(~isequal(noise(2), vis));
  assert(std([real(vis(:)), imag(vis(:))]), [2, 2], 0.03);
end

function test_one_jansky_reads_one_at_the_centre_and_near_a_corner()
  for offset = {[0, 0], [-60, 58]}
    obs = wgrid_simulate('times', 8, 'diameter', 100, 'sources', [offset{1} * 4e-3, 1]);
    for weighting = {'natural', 'uniform', 'briggs'}
      img = wgrid_image(obs, 128, 4e-3, 'weighting', weighting{1});
      at = 65 + offset{1};
      assert([img.dirty(at(1), at(2)), max(img.dirty(:)), img.psf(65, 65)], [1, 1, 1], 1e-5);
      assert([img.l(at(1)), img.m(at(2))], offset{1} * 4e-3, 1e-15);
    end
  end
end

function test_the_image_is_the_weighted_sum()
  obs = wgrid_simulate('antennas', 8, 'times', 6, 'noise', 1);
  obs.mask(1:3:end) = false;
  options = {'weighting', 'briggs', 'robust', -1};
  weights = wgrid_weights(obs, [16, 12], 2e-3, options{:});
  assert(weights > 0, obs.mask);
  M = dense_operator(obs.uvw, obs.freq, [16, 12], 2e-3, 'wgt', weights / sum(weights(:)), ...
                     'divide_by_n', false);
  img = wgrid_image(obs, [16, 12], 2e-3, options{:});
  assert_close(img.dirty(:), real(M' * obs.vis(:)), 1e-6);
  assert(wgrid_weights(obs, 16, 2e-3), obs.wgt .* obs.mask);
end

function test_size_and_pixel_may_be_left_out_or_named()
  obs = wgrid_simulate('times', 4);
  img = wgrid_image(obs, 'weighting', 'uniform');
  names = fieldnames(img);
  assert(names(1:15).', {'dirty', 'psf', 'l', 'm', 'beam', 'pixsize', 'center', 'ra', 'dec', ...
                         'equinox', 'freq', 'bandwidth', 'time', 'telescope', 'object'});
  assert(img.beam.major >= img.beam.minor && img.beam.minor > 2 * img.pixsize(1));
  assert(wgrid_image(obs, [], [], struct('Weighting', 'uniform')), img);
  assert(wgrid_image(obs, 'PixSize', 1e-3, 'npix', 32), wgrid_image(obs, 32, 1e-3));
  assert(size(getfield(wgrid_image(obs, 32), 'dirty')), [32, 32]);
  assert(class(getfield(wgrid_image(obs, 32, 'precision', 'single'), 'dirty')), 'single');
end

function test_an_observation_made_by_hand()
  p = small_problem();
  img = wgrid_image(struct('uvw', p.uvw, 'freq', 1e9:1e8:1.2e9, 'vis', sparse(p.vis), ...
                           'dec', single(0.5), 'object', 'M 87'), p.npix, p.pixsize);
  M = dense_operator(p.uvw, 1e9:1e8:1.2e9, p.npix, p.pixsize, 'divide_by_n', false);
  assert_close(img.dirty(:), real(M' * p.vis(:)) / 120, 1e-6);
  assert({img.dec, img.object}, {0.5, 'M 87'});
end

function test_each_stokes_parameter_and_band_is_imaged_as_if_alone()
  obs = wgrid_simulate('antennas', 8, 'times', 6);
  obs.stokes = {'I', 'V'};
  obs.vis = cat(3, obs.vis, conj(obs.vis));
  obs.wgt = 1 + rand(size(obs.vis));
  options = {[12, 10], 2e-3, 'weighting', 'briggs', 'taper', 0.01, 'uv_range', [5, 150]};
  cube = wgrid_image(obs, options{:}, 'channels_out', 2);
  weights = wgrid_weights(obs, options{:}, 'channels_out', 2);
  alone = struct('uvw', obs.uvw, 'freq', obs.freq(3:4), 'vis', obs.vis(:, 3:4, 2), ...
                 'wgt', obs.wgt(:, 3:4, 2));
  one = wgrid_image(alone, options{:});
  assert(size(cube.psf), [12, 10, 2, 2]);
  assert_close(cube.dirty(:, :, 2, 2), one.dirty, 1e-12);
  assert_close(weights(:, 3:4, 2), wgrid_weights(alone, options{:}), 1e-12);
  assert(cube.freq(:), [145e6; 155e6]);
  assert(wgrid_psf(rmfield(alone, 'vis'), options{:}), rmfield(one, 'dirty'));
end

function test_wrong_observations()
  obs = wgrid_simulate('antennas', 4, 'times', 2);
  assert_fails(@() wgrid_image(obs.vis), 'type', 'obs.*struct');
  assert_fails(@() wgrid_image([obs, obs]), 'type', '1 x 2 struct');
  assert_fails(@() wgrid_image(rmfield(obs, 'vis')), 'type', 'vis is missing');
  assert_fails(@() wgrid_weights(rmfield(obs, 'uvw')), 'type', 'uvw is missing');
  assert_fails(@() wgrid_weights(setfield(obs, 'uvw', obs.uvw.')), 'shape', 'uvw');
  assert_fails(@() wgrid_image(setfield(obs, 'wgt', {1})), 'type', 'obs.wgt');
  assert_fails(@() wgrid_image(setfield(obs, 'ra', [1, 2])), 'shape', 'obs.ra');
  assert_fails(@() wgrid_image(setfield(obs, 'object', 3)), 'type', 'obs.object');
  assert_fails(@() wgrid_image(obs, 'weigting', 'uniform'), 'option', '"weighting"');
  assert_fails(@() wgrid_simulate('antenas', 3), 'option', '"antennas"');
  assert_fails(@() wgrid_simulate('times', 1e12), 'memory|limit', 'iB|times');
end

function test_fits_holds_the_pixels_and_the_beam()
  skip_unless(has_cfitsio(), 'CFITSIO');
  img = wgrid_image(wgrid_simulate('times', 4), [32, 24], 1e-3);
  wgrid_write_fits('a [1].fits', img);
  [card, pixels] = read_fits_image('a [1].fits');
  if card('CDELT1') < 0
    pixels = flipud(pixels);
  end
  assert_close(pixels, img.dirty, 1e-7);
  assert([card('BMAJ'), card('BMIN'), card('BPA'), card('CRVAL2')], ...
         rad2deg([img.beam.major, img.beam.minor, img.beam.angle, img.dec]), -1e-6);
end

function test_fits_overwrites_only_when_asked()
  skip_unless(has_cfitsio(), 'CFITSIO');
  img = wgrid_image(wgrid_simulate('times', 4), 8, 1e-3);
  write_bytes('old.fits', 'old');
  assert_fails(@() wgrid_write_fits('old.fits', img), 'file', 'overwrite');
  assert_fails(@() wgrid_write_fits('old.fits', rmfield(img, 'dirty'), 'overwrite', true), ...
               'type', 'dirty');
  assert(fileread('old.fits'), 'old');
  wgrid_write_fits('old.fits', img, 'Overwrite', true);
  assert(strncmp(fileread('old.fits'), 'SIMPLE', 6));
end
