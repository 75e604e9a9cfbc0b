function wgrid_write_fits(file, img, varargin)
  % Write a dirty image as FITS, with its sky coordinates, frequency, unit and beam.
  %
  %   wgrid_write_fits(file, img)
  %   wgrid_write_fits(file, img, 'overwrite', true)
  %
  % img is from wgrid_image. To write another image on the same pixels, put it in
  % img.dirty. A file that exists is replaced only with 'overwrite', and stays whole
  % if the write fails. The package must have been installed with CFITSIO present.
  %
  % Example:
  %   img = wgrid_image(wgrid_simulate('times', 8), 128, 2e-3);
  %   file = [tempname(), '.fits'];
  %   wgrid_write_fits(file, img);
  %   delete(file);
  %
  % See also: wgrid_image, wgrid_show.
  wgrid_internal.require(nargin, {'file', 'img'});
  pairs = wgrid_internal.option_pairs(varargin);
  wgrid_mex('write_fits', home_expanded(file), img, pairs{:});
end

%!error <img is a 4 x 4 double> wgrid_write_fits('a.fits', ones(4))
