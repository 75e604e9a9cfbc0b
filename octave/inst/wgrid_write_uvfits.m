function wgrid_write_uvfits(file, obs, varargin)
  % Write an observation to a UVFITS file, which reads back as it, to single precision.
  %
  %   wgrid_write_uvfits(file, obs, name, value, ...)
  %
  % The file appears whole or not at all. Options:
  %
  %   overwrite           false. Needed to replace a file
  %   progress, warnings  as for wgrid_operator
  %
  % The package must have been installed with CFITSIO present.
  %
  % Example:
  %   if exist('observation.ms', 'dir')
  %     wgrid_write_uvfits('observation.uvfits', wgrid_read('observation.ms'));
  %   end
  %
  % See also: wgrid_read_uvfits, wgrid_write_ms.
  wgrid_internal.require(nargin, {'file', 'obs'});
  pairs = wgrid_internal.option_pairs(varargin);
  wgrid_mex('write_uvfits', home_expanded(file), obs, pairs{:});
end

%!error <did you mean "overwrite"> wgrid_write_uvfits('a', wgrid_simulate(), 'overwrit', true)
