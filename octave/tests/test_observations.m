function tests = test_observations()
  tests = localfunctions();
end

function obs = polarised(varargin)
  % Three slices that differ in their values, weights and flags.
  obs = wgrid_simulate('antennas', 5, 'times', 3, varargin{:});
  obs.vis = obs.vis .* cat(3, 1, 0.2, -0.1);
  obs.wgt = reshape(1:numel(obs.vis), size(obs.vis));
  obs.mask = mod(obs.wgt, 7) ~= 0;
  obs.stokes = {'I', 'Q', 'V'};
end

function test_a_selection_is_what_indexing_gives()
  obs = polarised();
  rows = obs.antenna1 > 1 & obs.time > min(obs.time);
  part = wgrid_select(obs, 'antennas', 2:5, 'time', [median(obs.time), Inf], ...
                      'channels', [4, 1], 'stokes', {'V', 'I'});
  for name = {'vis', 'wgt', 'mask'}
    assert(part.(name{1}), obs.(name{1})(rows, [4, 1], [3, 1]));
  end
  assert(part.stokes, {'V', 'I'});
  assert(wgrid_select(obs, 'rows', rows, 'channels', 2, 'stokes', 'Q').vis, obs.vis(rows, 2, 2));
  assert(wgrid_select(obs, 'rows', 4, 'channels', 2).vis, obs.vis(4, 2, :));
  assert(wgrid_select(obs), obs);
  obs.vis = single(obs.vis);
  obs.wgt = single(obs.wgt);
  assert(wgrid_select(obs), obs);
  assert_fails(@() wgrid_select(obs, 'rows', true), 'shape', 'rows');
  assert_fails(@() wgrid_select(obs, 'stokes', {'I', 2}), 'type', 'stokes');
  assert_fails(@() wgrid_select(rmfield(obs, 'stokes')), 'shape', '3 slices.*obs.stokes');
end

function test_a_join_flags_each_row_outside_its_own_band()
  low = polarised('band', [1e8, 1.2e8]);
  high = polarised('freq', 2e8);
  both = wgrid_join(low, high, struct('nthreads', 1));
  assert(both.freq, [low.freq; 2e8]);
  assert(both.vis(1:30, 1:4, :), low.vis);
  assert(both.mask, [low.mask, false(30, 1, 3); false(30, 4, 3), high.mask]);
  assert_fails(@() wgrid_join(low, 3), 'type', 'observation 2.*struct');
  assert_fails(@() wgrid_join(), 'type', 'missing');
end

function test_a_source_that_is_made_the_phase_centre_has_no_phase()
  obs = polarised('sources', [0.3, -0.2, 1], 'ra', 6.2);
  position = wgrid_radec(obs, 0.3, -0.2);
  assert(wgrid_lm(obs, position), [0.3, -0.2], 1e-14);
  moved = wgrid_rephase(obs, position(1), position(2));
  assert_close(moved.vis, ones(30, 4) .* cat(3, 1, 0.2, -0.1), 1e-11);
  moved.wgt(1) = -1;
  assert(moved.wgt(2:end), obs.wgt(2:end));
  assert(obs.wgt(1), 1);
  assert(size(wgrid_radec(obs, (1:3) / 10, 0)), [3, 2]);
end

function test_a_prediction_follows_the_equation_slice_by_slice()
  obs = polarised();
  cube = rand(5, 4, 3);
  model = wgrid_predict(obs, 'image', cube, 'pixsize', 0.02, 'sources', [0, 0, 2, 1]);
  exact = dense_operator(obs.uvw, obs.freq, [5, 4], 0.02, 'divide_by_n', false) * ...
          reshape(cube, 20, 3);
  exact = reshape(exact, 30, 4, 3) + 2 * obs.freq.' / 150e6 .* cat(3, 1, 0, 0);
  assert_close(model.vis, exact, 1e-10);
  assert(rmfield(model, 'vis'), rmfield(obs, 'vis'));
end

function test_a_model_cube_predicts_the_same_from_its_file()
  skip_unless(has_cfitsio(), 'CFITSIO');
  obs = polarised('channels', 5);
  img = wgrid_image(obs, [9, 6], 2e-3, 'channels_out', 2);
  img.model = rand(9, 6, 3, 2);
  wgrid_write_fits('model.fits', img, 'what', 'model', 'for_wsclean', true);
  back = wgrid_read_fits('model.fits');
  assert(size(back.model), [10, 6, 3, 2]);
  assert({back.stokes, back.freq}, {img.stokes, img.freq});
  in_band = @(band, channels) wgrid_predict(wgrid_select(obs, 'channels', channels), ...
                                            'image', img.model(:, :, :, band), 'pixsize', 2e-3).vis;
  assert_close(wgrid_predict(obs, 'image', back).vis, [in_band(1, 1:3), in_band(2, 4:5)], 1e-9);
end
