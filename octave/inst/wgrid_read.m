function obs = wgrid_read(path, varargin)
  % Read an observation from a Measurement Set or a UVFITS file, known by its content.
  %
  %   obs = wgrid_read(path, name, value, ...)
  %
  % The result is a struct. Its signs are turned so that default options give l to
  % the east and m to the north.
  %
  %   uvw, freq           rows x 3, in metres; channels x 1, in Hz
  %   vis, wgt, mask      rows x channels x Stokes; mask is false where flagged
  %   stokes              the names of those slices
  %   ra, dec, equinox    the phase centre, in radians, and its equinox in years
  %   time                rows x 1, the Modified Julian Date in days
  %   antenna1, antenna2  rows x 1, the file's numbers
  %   telescope, object   text
  %
  % Where known it also has channel_width, in Hz; radesys and specsys, the frames of
  % the centre and of freq; and antennas, geocentric, with their antenna_numbers.
  %
  % Options:
  %
  %   stokes              'I', 'Q', 'U', 'V', or a correlation, such as 'RR'; or
  %                       several, as 'IQUV' or {'XX', 'YY'}
  %   channels            indices from 1, across all IFs or windows; by default all
  %   source              a name or the file's number, where the file has several
  %   ignore_flags        false. True: disregard flags, and take the size of a
  %                       negative weight
  %   autocorrelations    false
  %   share               [k, n]: read only part k of n equal parts of the rows
  %   column, windows     only for a Measurement Set: see wgrid_read_ms
  %   progress, warnings  as for wgrid_operator
  %
  % Example:
  %   if exist('observation.ms', 'dir')
  %     obs = wgrid_read('observation.ms', 'stokes', 'IV');
  %     wgrid_show(wgrid_image(obs));
  %   end
  %
  % See also: wgrid_read_ms, wgrid_read_uvfits, wgrid_write_ms, wgrid_image.
  wgrid_internal.require(nargin, {'path'});
  pairs = wgrid_internal.option_pairs(varargin);
  obs = wgrid_mex('read', home_expanded(path), pairs{:});
end

%!error <cannot be opened> wgrid_read(tempname())
