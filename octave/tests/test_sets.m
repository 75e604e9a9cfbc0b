function tests = test_sets()
  % Measurement Sets. The expected figures are those in the README of the data.
  tests = localfunctions();
end

function skip_without_casacore()
  try
    wgrid_read_ms('absent.ms');
  catch failure
    skip_unless(~strcmp(failure.identifier, 'wgrid:unavailable'), 'casacore');
  end
end

function values = values_at(obs, direction)
  img = wgrid_image(obs, 1, 1e-10, 'center', direction, 'method', 'direct');
  values = img.dirty(:).';
end

function check_set(name, totals, off_centre, varargin)
  % `totals` are the unflagged samples, the weights and the centre, of Stokes I.
  skip_without_casacore();
  untar(data_file('ms', [name, '.ms.tar.gz']), '.');
  obs = wgrid_read([name, '.ms'], 'stokes', 'IQUV', varargin{:});
  centre = values_at(obs, [0, 0]);
  assert([nnz(obs.mask(:, :, 1)), sum(sum(obs.wgt(:, :, 1))), centre(1)], totals, -1e-6);
  assert(values_at(obs, [0.01, -0.02]), off_centre, -1e-6);
end

function test_ovro_lwa()
  check_set('ovro-lwa', [20710, 41420, 853701.5], [878405.6, 88958.67, 279783.2, 51829.43]);
end

function test_lofar_generic()
  check_set('lofar-generic', [928, 4.091616e12, 73.68318], ...
            [-6.082454, 0.07428183, 0.459609, -0.9367897]);
  obs = wgrid_read_ms('lofar-generic.ms', 'column', 'DATA');
  assert(values_at(obs, [0, 0]), 5.663729e-5, -1e-6);
end

function test_lofar_dysco()
  check_set('lofar-dysco', [928, 4.091616e12, 5.664387e-5], ...
            [7.985268e-6, -8.005399e-6, -5.896243e-7, 1.965189e-6]);
end

function test_lofar_bda()
  check_set('lofar-bda', [635, 3.56204e12, 5.6842e-5], ...
            [5.624427e-6, -7.768404e-6, -7.236029e-7, 1.753927e-6]);
end

function test_wsrt()
  check_set('wsrt', [1728, 3456, 2.908726], [0.07672799, -2.82776e-5, 0.003110792, -0.006532365]);
end

function test_vla_simple()
  check_set('vla-simple', [60, 4.25e8, -0.02635962], [-0.006416191, 0.003623735], 'stokes', 'IV');
end

function test_alma()
  check_set('alma', [22423, 1.010112e13, 2.68404e-5], ...
            [-4.406876e-6, 4.725079e-6, -1.121861e-5, 1.985212e-6], 'source', 1);
  assert_fails(@() wgrid_read_ms('alma.ms'), 'file', 'J1423-7829');
end

function test_meerkat()
  check_set('meerkat', [600, 444514.1, 0.05065497], ...
            [-0.008295942, 0.01196479, -0.01265174, -0.02147269], 'ignore_flags', true);
end

function test_a_new_set_takes_a_model_for_a_selection()
  skip_without_casacore();
  obs = wgrid_simulate('times', 2);
  wgrid_write_ms('new.ms', obs);
  copy = wgrid_read('new.ms');
  assert_close(copy.vis, obs.vis, 1e-7);
  assert({copy.uvw, copy.freq, copy.antenna1, copy.antennas}, ...
         {obs.uvw, obs.freq, obs.antenna1, obs.antennas});
  part = wgrid_select(obs, 'rows', [9, 4], 'channels', 2);
  part.vis = single([1; 2]);
  wgrid_write_ms('new.ms', part);
  [row, channel, value] = find(wgrid_read('new.ms', 'column', 'MODEL_DATA').vis);
  assert([row, channel, value], [4, 2, 2; 9, 2, 1]);
  assert_fails(@() wgrid_write_ms('new.ms', part, 'column', 'DATA'), 'file', 'overwrite');
end
