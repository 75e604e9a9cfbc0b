function img = wgrid_read_fits(file, varargin)
  % Read a FITS image or cube, such as wgrid's, WSClean's or CASA's.
  %
  %   img = wgrid_read_fits(file, name, value, ...)
  %
  % The result has the fields that wgrid_image gives, but one array of pixels: model
  % if they are Jy per pixel, and otherwise dirty. It is nx x ny x Stokes x bands, with
  % l and m rising, whatever the file's order; single if the file is; and NaN where
  % blank. A projection other than SIN, or a rotated one, is refused. The options are
  % progress and warnings, as for wgrid_operator. The package must have been installed
  % with CFITSIO present.
  %
  % Example:
  %   file = [tempname(), '.fits'];
  %   wgrid_write_fits(file, wgrid_image(wgrid_simulate('times', 8), 128, 2e-3));
  %   img = wgrid_read_fits(file);
  %   delete(file);
  %
  % See also: wgrid_write_fits, wgrid_predict, wgrid_show.
  wgrid_internal.require(nargin, {'file'});
  pairs = wgrid_internal.option_pairs(varargin);
  img = wgrid_mex('read_fits', home_expanded(file), pairs{:});
end

%!error <file is missing> wgrid_read_fits()
