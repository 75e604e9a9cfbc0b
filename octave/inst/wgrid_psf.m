function img = wgrid_psf(obs, varargin)
  % Make the point spread function of an observation, and fit its beam.
  %
  %   img = wgrid_psf(obs, npix, pixsize, name, value, ...)
  %
  % The arguments and the result are those of wgrid_image, but obs needs no vis and
  % img has no dirty image.
  %
  % Example:
  %   img = wgrid_psf(wgrid_simulate(), 64, 1e-3, 'weighting', 'uniform', 'taper', 0.01);
  %   beam_in_pixels = [img.beam.major, img.beam.minor] / 1e-3
  %
  % See also: wgrid_image, wgrid_restore.
  wgrid_internal.require(nargin, {'obs'});
  list = imaging_arguments(varargin);
  img = wgrid_mex('psf', obs, list{:});
end

%!test
%! img = wgrid_psf(struct('uvw', [100, 0, 0], 'freq', 299792458), 8, 1e-3);
%! assert(img.psf(:, 1), cos(0.2 * pi * (-4:3)'), 1e-5);
