function obs = wgrid_read_ms(path, varargin)
  % Read an observation from a Measurement Set, which is left unchanged.
  %
  %   obs = wgrid_read_ms(path, name, value, ...)
  %
  % The result and the options are those of wgrid_read. Fields, windows and antennas
  % have the set's own numbers, from 0.
  %
  %   source   a field's name or number, where several have rows
  %   column   'CORRECTED_DATA' if the set has that, and else 'DATA'
  %   windows  spectral windows' numbers; by default all that have rows
  %
  % The windows' channels follow one another in freq. Rows of one time and baseline
  % become one, which is flagged in the windows that it lacks.
  %
  % The package must have been installed with casacore present.
  %
  % Example:
  %   if exist('observation.ms', 'dir')
  %     obs = wgrid_read_ms('observation.ms', 'column', 'DATA', 'windows', 0);
  %   end
  %
  % See also: wgrid_read, wgrid_write_ms.
  wgrid_internal.require(nargin, {'path'});
  pairs = wgrid_internal.option_pairs(varargin);
  obs = wgrid_mex('read_ms', home_expanded(path), pairs{:});
end

%!error <did you mean "windows"> wgrid_read_ms('a.ms', 'window', 0)
