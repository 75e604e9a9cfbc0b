function weights = wgrid_weights(obs, varargin)
  % Compute natural, uniform or Briggs imaging weights.
  %
  %   weights = wgrid_weights(obs, npix, pixsize, name, value, ...)
  %
  % The result has the size of obs.vis. It includes obs.wgt, and is 0 where a sample
  % is flagged. The arguments are those of wgrid_image, and these are its weights.
  %
  % Example:
  %   obs = wgrid_simulate('times', 8);
  %   wgt = wgrid_weights(obs, 128, 2e-3, 'weighting', 'briggs', 'robust', -0.5);
  %   dirty = vis2dirty(obs.uvw, obs.freq, obs.vis, 128, 2e-3, 'wgt', wgt / sum(wgt(:)));
  %   peak = max(dirty(:))
  %
  % See also: wgrid_image.
  wgrid_internal.require(nargin, {'obs'});
  list = imaging_arguments(varargin);
  weights = wgrid_mex('weights', obs, list{:});
end

%!test
%! obs = struct('uvw', [1, 2, 3; 4, 5, 6], 'freq', 1e9, 'wgt', [2; 3], 'mask', [true; false]);
%! assert(wgrid_weights(obs, 16, 1e-3), [2; 0]);
