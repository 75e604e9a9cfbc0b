function obs = wgrid_predict(obs, varargin)
  % Replace an observation's visibilities with those of a model.
  %
  %   model = wgrid_predict(obs, name, value, ...)
  %
  % The model is the sum of sources and image, in Jy, with no 1 / n. Flagged samples
  % get their values too. Options, with their defaults:
  %
  %   sources      n x 3: l, m and Jy, unpolarised. A fourth column is a spectral index
  %   reference    the frequency of those fluxes: halfway between the least and greatest
  %   image        Jy per pixel: nx x ny, or with a slice for each of obs.stokes. One
  %                slice for several is unpolarised. Or an image with a model, as from
  %                wgrid_clean or wgrid_read_fits; each channel sees its nearest band
  %   pixsize      of an image that is an array, in radians
  %   center       [0, 0]: l and m of that array's central pixel
  %   spectrum     channels x k: the image is then nx x ny x k, or nx x ny x k x Stokes
  %   dish         a diameter in metres: its Airy beam multiplies the whole sky
  %   pointing     [0, 0]: l and m of the dish's axis
  %   epsilon      1e-10: the accuracy of the image's visibilities; sources are exact
  %   max_memory, nthreads, progress, warnings
  %                as for wgrid_operator
  %
  % Example:
  %   obs = wgrid_simulate('sources', [0, 0, 1, -0.7; 0.1, 0, 0.1, 0]);
  %   model = wgrid_predict(obs, 'sources', [0, 0, 1, -0.7]);
  %   obs.vis = obs.vis - model.vis;
  %
  % See also: wgrid_simulate, wgrid_lm, wgrid_spectrum, wgrid_write_ms.
  wgrid_internal.require(nargin, {'obs'});
  pairs = wgrid_internal.option_pairs(varargin);
  obs.vis = wgrid_mex('predict', obs, pairs{:});
end

%!test
%! model = wgrid_predict(wgrid_simulate('antennas', 3, 'times', 1), 'sources', [0, 0, 2]);
%! assert(abs(model.vis - 2 * ones(3, 4)) < 1e-12);
