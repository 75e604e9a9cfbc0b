function img = wgrid_clean(obs, varargin)
  % Image an observation and deconvolve it with CLEAN.
  %
  %   img = wgrid_clean(obs, name, value, ...)
  %   img = wgrid_clean(obs, npix, pixsize, name, value, ...)
  %
  % The result is that of wgrid_image, with these fields too:
  %
  %   model              in Jy per pixel
  %   residual           the dirty image of the data less the model's visibilities
  %   restored           the model smoothed by the beam, plus the residual
  %   noise              1.4826 times the residual's median absolute deviation
  %   iterations, major_cycles
  %   stopped            why: 'threshold', 'auto_threshold', 'niter', 'epsilon' (the
  %                      residual is at the operator's accuracy), 'region' (it is
  %                      empty) or 'diverged' (with a warning, and the best model)
  %
  % Options are those of wgrid_image, and also:
  %
  %   niter              100000: the most minor iterations
  %   gain               0.1: the fraction of a peak that an iteration takes
  %   major_gain         0.8: the fraction that a major cycle takes
  %   threshold          0: stop when the peak is under this, in Jy
  %   auto_threshold     3: or under this many times the noise
  %   region             nx x ny, logical: where components may go
  %   scales             0: the components' full widths at half maximum, in pixels,
  %                      such as [0, 8, 16], or 'auto'
  %   model              to start from
  %   dish, pointing     as in wgrid_operator: the model is then the sky itself,
  %                      and not the sky times the dish's beam
  %   verbosity          1 prints each major cycle's peak and flux
  %
  % Bands and Stokes parameters are cleaned jointly: a peak is found in their sum
  % of squares, and taken from each.
  %
  % Example:
  %   obs = wgrid_simulate('noise', 1, 'seed', 1);
  %   img = wgrid_clean(obs, 'weighting', 'briggs', 'auto_threshold', 5);
  %   flux = sum(img.model(:))
  %   img.stopped
  %
  % See also: wgrid_image, wgrid_restore, wgrid_show, wgrid_write_fits.
  wgrid_internal.require(nargin, {'obs'});
  list = imaging_arguments(varargin);
  img = wgrid_mex('clean', obs, list{:});
end

%!demo
%! % Nine simulated sources, without their sidelobes.
%! wgrid_show(wgrid_clean(wgrid_simulate('noise', 1), 'weighting', 'briggs'));

%!test
%! obs = wgrid_simulate('times', 4, 'sources', [0.02, -0.01, 3]);
%! img = wgrid_clean(obs, 64, 1e-3, 'threshold', 1e-3, 'auto_threshold', 0);
%! assert(img.model(33 + 20, 33 - 10), 3, 1e-2);
%! assert(img.stopped, 'threshold');
