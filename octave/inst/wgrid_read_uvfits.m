function obs = wgrid_read_uvfits(file, varargin)
  % Read an observation from a UVFITS file, which may be gzipped.
  %
  %   obs = wgrid_read_uvfits(file, name, value, ...)
  %
  % The result is a struct. Its signs are turned so that default options give l to
  % the east and m to the north.
  %
  %   uvw, freq           rows x 3, in metres; channels x 1, in Hz
  %   vis, wgt, mask      rows x channels; mask is false where a sample is flagged
  %   ra, dec, equinox    the phase centre, in radians, and its equinox in years
  %   time                rows x 1, the Modified Julian Date in days
  %   antenna1, antenna2  rows x 1, the file's numbers
  %   telescope, object   text
  %
  % Options:
  %
  %   stokes              'I', 'Q', 'U', 'V', or one correlation, such as 'RR' or 'XY'
  %   channels            indices from 1, across all IFs; by default all
  %   source              a name or the file's number, where the file has several
  %   ignore_flags        false. True: take the size of a negative weight
  %   autocorrelations    false
  %   share               [k, n]: read only part k of n equal parts of the file
  %   progress, warnings  as for wgrid_operator
  %
  % The package must have been installed with CFITSIO present.
  %
  % Example:
  %   if exist('observation.uvfits', 'file')
  %     obs = wgrid_read_uvfits('observation.uvfits');
  %     wgrid_show(wgrid_image(obs));
  %   end
  %
  % See also: wgrid_image, wgrid_simulate, wgrid_show.
  wgrid_internal.require(nargin, {'file'});
  pairs = wgrid_internal.option_pairs(varargin);
  obs = wgrid_mex('read_uvfits', home_expanded(file), pairs{:});
end

%!error <did you mean "stokes"> wgrid_read_uvfits('a.uvfits', 'stoke', 'Q')
