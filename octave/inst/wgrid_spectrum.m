function spectrum = wgrid_spectrum(freq, terms, varargin)
  % Make a basis in frequency, for the option spectrum of an operator.
  %
  %   spectrum = wgrid_spectrum(freq, terms, name, value, ...)
  %
  % freq is a vector, in Hz, and the result is channels x terms. Options:
  %
  %   kind       'taylor': column j is ((freq - f0) / f0) .^ (j - 1). The first image
  %              is then the sky at f0, and the second over the first its spectral index.
  %              'bands': column j is 1 in the j-th of `terms` runs of channels, of
  %              equal count in rising frequency. The images are then a cube
  %   reference  f0, in Hz; by default halfway between the least and greatest freq
  %
  % Example:
  %   obs = wgrid_simulate('times', 8);
  %   A = wgrid_operator(obs, 64, 2e-3, 'spectrum', wgrid_spectrum(obs.freq, 2));
  %   size(wgrid_adjoint(A, obs.vis))
  %
  % See also: wgrid_operator, wgrid_options.
  wgrid_internal.require(nargin, {'freq', 'terms'});
  pairs = wgrid_internal.option_pairs(varargin);
  spectrum = wgrid_mex('spectrum', freq, terms, pairs{:});
end

%!assert(wgrid_spectrum([1e9, 2e9, 3e9], 2), [1, -0.5; 1, 0; 1, 0.5])
