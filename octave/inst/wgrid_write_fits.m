function wgrid_write_fits(file, img, varargin)
  % Write an image as FITS, with its coordinates, unit and beam.
  %
  %   wgrid_write_fits(file, img, name, value, ...)
  %
  % img is from wgrid_image, wgrid_clean or the like. The pixels lie where img.l and
  % img.m say, so crop those with them; one column of as many pixels will do. Several
  % bands or Stokes parameters make a cube. The package must have been installed with
  % CFITSIO present. Options, with their defaults:
  %
  %   what         'dirty', or 'psf', 'model', 'residual' or 'restored'
  %   overwrite    false. A file that exists stays whole if the write fails
  %   for_wsclean  false. True: pad with zeros until the phase centre is pixel N / 2 + 1
  %                on both axes, where WSClean's -predict takes it to be
  %   progress     as for wgrid_operator
  %
  % Example:
  %   img = wgrid_image(wgrid_simulate('times', 8), 128, 2e-3);
  %   file = [tempname(), '.fits'];
  %   wgrid_write_fits(file, img);
  %   delete(file);
  %
  % See also: wgrid_read_fits, wgrid_image, wgrid_show.
  wgrid_internal.require(nargin, {'file', 'img'});
  pairs = wgrid_internal.option_pairs(varargin);
  wgrid_mex('write_fits', home_expanded(file), img, pairs{:});
end

%!error <img is a 4 x 4 double> wgrid_write_fits('a.fits', ones(4))
