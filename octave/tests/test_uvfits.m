function tests = test_uvfits()
  % The expected figures are those in the README of the data.
  tests = localfunctions();
end

function obs = check_file(name, shape, unflagged, band, total_weight, centre, varargin)
  obs = wgrid_read_uvfits(uvfits_file(name), varargin{:});
  assert({size(obs.vis), size(obs.wgt), size(obs.mask), size(obs.uvw), nnz(obs.mask)}, ...
         {shape, shape, shape, [shape(1), 3], unflagged});
  assert([obs.freq(1), obs.freq(end)], band, -5e-9);
  assert(sum(obs.wgt(obs.mask)), total_weight, -5e-7);
  assert(all(obs.wgt(:) >= 0));
  assert(value_at(obs, [0, 0]), centre, -5e-7);
end

function value = value_at(obs, direction)
  img = wgrid_image(obs, 1, 1e-12, 'center', direction, 'epsilon', 1e-10);
  value = img.dirty;
end

function test_mwa_uvceti()
  obs = check_file('mwa_uvceti', [5460, 11], 60060, [153875000, 154675000], 701742.7, ...
                   -0.8420013, 'ignore_flags', true);
  assert(value_at(obs, [-0.07808, 0.04448]), 16.682534, 1e-5);
  assert(all(isfield(obs, fieldnames(wgrid_simulate('times', 1)))));
  assert({class(obs.vis), class(obs.mask), class(obs.antenna1), size(obs.time), obs.telescope}, ...
         {'double', 'logical', 'double', [5460, 1], 'MWA'});
end

function test_mwa_uvceti_rephased()
  obs = check_file('mwa_uvceti_rephased', [5460, 11], 60060, [153875000, 154675000], 701742.7, ...
                   -0.12808, 'ignore_flags', true);
  assert(value_at(obs, [0.33150, 0.02817]), 16.648517, 1e-5);
  assert(rad2deg([obs.ra, obs.dec]), [0, -18], 1e-6);
end

function test_vlba_m87_mojave()
  check_file('vlba_m87_mojave', [3150, 2], 5946, [8104458750, 8112458750], 4660090, 1.527476);
end

function test_vlba_j0414_8if_16ch()
  check_file('vlba_j0414_8if_16ch', [515, 128], 54416, [4600990000, 5098490000], 220824.1, ...
             0.1620765);
end

function test_eht_m87_2017()
  check_file('eht_m87_2017', [7447, 1], 7447, [227070703000, 227070703000], 1.781924e8, 0.2573819);
end

function test_atca_miriad_tiny()
  check_file('atca_miriad_tiny', [3, 128], 318, [2097499940, 1081499970], 139938.5, 0.3029614);
end

function test_mwa_eor0_zero_weights()
  file = uvfits_file('mwa_eor0_zero_weights');
  obs = wgrid_read_uvfits(file);
  assert({size(obs.vis), nnz(obs.mask), obs.freq}, {[16002, 1], 0, 167075000});
  assert_fails(@() wgrid_image(obs), 'value', 'flagged');
  warning('error', 'wgrid:warning');
  assert_fails(@() wgrid_read_uvfits(file), 'warning', 'flagged');
  assert_fails(@() wgrid_read_uvfits(uvfits_file('mwa_uvceti')), 'warning', 'ignore_flags');
end

function test_paper_miriad_xy()
  file = uvfits_file('paper_miriad_xy');
  assert_fails(@() wgrid_read_uvfits(file), 'value|file', 'XY');
  obs = wgrid_read_uvfits(file, 'Stokes', 'XY');
  assert(any(obs.mask(:)));
end

function test_channels_select_while_reading()
  file = uvfits_file('vlba_j0414_8if_16ch');
  whole = wgrid_read_uvfits(file);
  part = wgrid_read_uvfits(file, struct('channels', 10:7:40));
  assert({part.freq, part.vis, part.mask}, ...
         {whole.freq(10:7:40), whole.vis(:, 10:7:40), whole.mask(:, 10:7:40)});
end

function test_a_file_name_is_a_file_name()
  file = uvfits_file('atca_miriad_tiny');
  expected = wgrid_read_uvfits(file);
  write_bytes('a b[1]~.uvfits', fileread(file));
  assert(wgrid_read_uvfits('a b[1]~.uvfits'), expected);
  home = getenv('HOME');
  restore = onCleanup(@() setenv('HOME', home));
  setenv('HOME', pwd());
  assert(wgrid_read_uvfits('~/a b[1]~.uvfits'), expected);
end

function test_the_odd_files()
  skip_unless(has_cfitsio(), 'CFITSIO');
  odd = @(name, varargin) wgrid_read(data_file('odd', [name, '.uvfits']), varargin{:});
  assert(odd('two_setups').freq, [220000; 219999; 219998; 230000; 230001; 230002] * 1e6);
  assert(unique(odd('weight_scale').wgt), 200);
  obs = odd('sum_convention', 'stokes', {'I', 'Q'});
  assert({unique(obs.vis(:, :, 1)), unique(obs.vis(:, :, 2)), unique(obs.wgt)}, {4, 2, 0.5});
  assert(rows(odd('antennas_from_0').vis), 3);
  wgrid_write_fits('icrs.fits', wgrid_image(odd('icrs'), 8, 1e-7));
  assert(~isempty(strfind(fileread('icrs.fits'), 'RADESYS = ''ICRS')));
end

function test_a_written_file_reads_back()
  obs = wgrid_read_uvfits(uvfits_file('vlba_m87_mojave'), 'stokes', 'IQUV');
  wgrid_write_uvfits('copy.uvfits', obs);
  copy = wgrid_read('copy.uvfits', 'stokes', 'IQUV');
  assert(fieldnames(copy), fieldnames(obs));
  for name = fieldnames(obs).'
    if isfloat(obs.(name{1}))
      assert(copy.(name{1}), obs.(name{1}), -1e-7);
    else
      assert(copy.(name{1}), obs.(name{1}));
    end
  end
  assert_fails(@() wgrid_write_uvfits('copy.uvfits', obs), 'file', 'overwrite');
end

function test_files_that_cannot_be_read()
  bytes = fileread(uvfits_file('vlba_m87_mojave'));
  write_bytes('short.uvfits', bytes(1:200000));
  wgrid_write_fits('image.fits', wgrid_image(wgrid_simulate('times', 2), 8, 1e-3));
  assert_fails(@() wgrid_read_uvfits('short.uvfits'), 'file', 'truncated');
  assert_fails(@() wgrid_read_uvfits('image.fits'), 'file', 'image');
  assert_fails(@() wgrid_read_uvfits('absent.uvfits'), 'file', 'absent.uvfits');
  assert_fails(@() wgrid_read_uvfits(7), 'type', 'file.*text');
end

function test_two_phase_centres_put_the_source_at_one_place()
  pixsize = deg2rad(1.5 / 60);
  for view = {'mwa_uvceti', [-0.07, 0.05]; 'mwa_uvceti_rephased', [0.32, 0.02]}.'
    obs = wgrid_read_uvfits(uvfits_file(view{1}), 'ignore_flags', true);
    wgrid_write_fits('sky.fits', wgrid_image(obs, [128, 96], pixsize, 'center', view{2}), ...
                     'overwrite', true);
    assert(brightest_position('sky.fits'), [20.106, -15.344], rad2deg(pixsize));
  end
end

function position = brightest_position(file)
  % RA and Dec in degrees, by inverting the SIN projection of the FITS standard.
  [card, pixels] = read_fits_image(file);
  [~, at] = max(pixels(:));
  [i, j] = ind2sub(size(pixels), at);
  l = deg2rad((i - card('CRPIX1')) * card('CDELT1'));
  m = deg2rad((j - card('CRPIX2')) * card('CDELT2'));
  n = sqrt(1 - l^2 - m^2);
  dec = card('CRVAL2');
  position = [mod(card('CRVAL1') + atan2d(l, n * cosd(dec) - m * sind(dec)), 360), ...
              asind(m * cosd(dec) + n * sind(dec))];
end
