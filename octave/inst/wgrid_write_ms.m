function wgrid_write_ms(path, obs, varargin)
  % Write visibilities to a column of a Measurement Set, or make a new set.
  %
  %   wgrid_write_ms(path, obs, name, value, ...)
  %
  % In a set that exists, each sample of obs.vis is found by its time, antennas and
  % frequency, so a selection can be written back. Stokes parameters become the set's
  % products, and absent ones count as 0. Other samples keep their values, which in a
  % new column are 0. No other column changes, even if the write fails.
  %
  % Where there is no set, one is made, with the data in DATA.
  %
  % Options:
  %
  %   column              'MODEL_DATA'. It is added if need be
  %   overwrite           false. Needed to replace DATA or CORRECTED_DATA
  %   source              a field's name or number; by default the one at the phase
  %                       centre of obs
  %   windows             their numbers, where frequencies do not tell them apart
  %   feeds               'auto', 'linear' or 'circular': the products of a new set
  %   progress, warnings  as for wgrid_operator
  %
  % The package must have been installed with casacore present.
  %
  % Example:
  %   if exist('observation.ms', 'dir')
  %     obs = wgrid_read('observation.ms');
  %     wgrid_write_ms('observation.ms', wgrid_predict(obs, 'sources', [0.01, 0, 1]));
  %   end
  %
  % See also: wgrid_read_ms, wgrid_predict, wgrid_write_uvfits.
  wgrid_internal.require(nargin, {'path', 'obs'});
  pairs = wgrid_internal.option_pairs(varargin);
  wgrid_mex('write_ms', home_expanded(path), obs, pairs{:});
end

%!error <did you mean "column"> wgrid_write_ms('a.ms', wgrid_simulate(), 'colum', 'DATA')
