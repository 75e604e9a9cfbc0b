function img = wgrid_restore(img, model, residual, varargin)
  % Restore a model of your own: smooth it by the beam, and add the residual.
  %
  %   img = wgrid_restore(img, model, residual, name, value, ...)
  %
  % img is from wgrid_image, wgrid_psf or wgrid_clean, and gives the pixels and the
  % beam. model is in Jy per pixel and residual in Jy per beam; each has the size of
  % img's pixels, or is a column of them. residual may be [] or left out. The result
  % is img with model, residual, its noise, and restored. Options are nthreads and
  % progress.
  %
  % Example:
  %   img = wgrid_psf(wgrid_simulate(), 64, 1e-3);
  %   model = zeros(64);
  %   model(20, 40) = 2;
  %   img = wgrid_restore(img, model, zeros(64));
  %   peak = max(img.restored(:))
  %
  % See also: wgrid_clean, wgrid_show, wgrid_write_fits.
  wgrid_internal.require(nargin, {'img', 'model'});
  if nargin < 3
    residual = [];
  end
  pairs = wgrid_internal.option_pairs(varargin);
  img = wgrid_mex('restore', img, model, residual, pairs{:});
end

%!test
%! img = struct('pixsize', 1, 'beam', struct('major', 2, 'minor', 2, 'angle', 0));
%! assert(wgrid_restore(img, [0, 4, 0], [1, 1, 1]).restored, [3, 5, 3], 1e-12);
