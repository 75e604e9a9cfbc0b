function tests = test_clean()
  tests = localfunctions();
end

function obs = two_sources()
  obs = wgrid_simulate('antennas', 12, 'times', 24, 'noise', 0.1, 'seed', 1, ...
                       'sources', [0.02, -0.012, 1; -0.028, 0.018, 0.3]);
end

function test_clean_finds_the_sources_and_leaves_the_noise()
  obs = two_sources();
  for precision = {'double', 'single'}
    img = wgrid_clean(obs, [48, 40], 2e-3, 'auto_threshold', 5, 'precision', precision{1});
    assert({img.stopped, class(img.restored)}, {'auto_threshold', precision{1}});
    assert([img.model(35, 15), img.model(11, 30)], [1, 0.3], 0.015);
    assert([img.restored(35, 15), img.restored(11, 30)], [1, 0.3], 0.005);
    residual = double(img.residual(:));
    assert(img.noise, 1.4826 * median(abs(residual - median(residual))), -1e-12);
    assert(img.noise, 0.1 / sqrt(numel(obs.vis)), -0.25);
  end
end

function test_a_region_scales_a_model_and_bands_reach_clean()
  obs = two_sources();
  field = {[48, 40], 2e-3, 'channels_out', 2};
  cube = wgrid_clean(obs, field{:}, 'region', repmat((1:48)' > 24, 1, 40), 'scales', [0, 4]);
  assert(size(cube.restored), [48, 40, 1, 2]);
  assert(nnz(cube.model(1:24, :)), 0);
  again = wgrid_clean(obs, field{:}, 'model', cube.model, 'niter', 0);
  assert({again.model, again.residual, again.iterations}, {cube.model, cube.residual, 0});
  own = wgrid_restore(wgrid_image(obs, field{:}), cube.model(:), cube.residual);
  assert(own, rmfield(cube, {'iterations', 'major_cycles', 'stopped'}));
end

function test_wrong_options_of_clean()
  obs = two_sources();
  assert_fails(@() wgrid_clean(obs, 16, 'major_gain', 2), 'value', 'major_gain');
  assert_fails(@() wgrid_clean(obs, 16, 'scales', 'many'), 'value', '"auto"');
  assert_fails(@() wgrid_restore(wgrid_psf(obs, 16), nan(16), []), 'value', 'model');
end
