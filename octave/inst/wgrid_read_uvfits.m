function obs = wgrid_read_uvfits(file, varargin)
  % Read an observation from a UVFITS file, which may be gzipped.
  %
  %   obs = wgrid_read_uvfits(file, name, value, ...)
  %
  % The result and the options are those of wgrid_read: stokes, channels, source,
  % ignore_flags, autocorrelations, share, progress and warnings. A negative weight
  % is a flag.
  %
  % The package must have been installed with CFITSIO present.
  %
  % Example:
  %   if exist('observation.uvfits', 'file')
  %     obs = wgrid_read_uvfits('observation.uvfits');
  %     wgrid_show(wgrid_image(obs));
  %   end
  %
  % See also: wgrid_read, wgrid_write_uvfits, wgrid_image.
  wgrid_internal.require(nargin, {'file'});
  pairs = wgrid_internal.option_pairs(varargin);
  obs = wgrid_mex('read_uvfits', home_expanded(file), pairs{:});
end

%!error <did you mean "stokes"> wgrid_read_uvfits('a.uvfits', 'stoke', 'Q')
