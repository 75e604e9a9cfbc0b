function part = wgrid_select(obs, varargin)
  % Take some rows, channels or Stokes parameters of an observation.
  %
  %   part = wgrid_select(obs, name, value, ...)
  %
  % What is not named is kept whole, and a row must meet every condition:
  %
  %   rows, channels  indices in any order, or true or false for each
  %   antennas        numbers as in obs.antenna1; both ends of a row must be among them
  %   time            [first, last], as Modified Julian Dates like obs.time
  %   stokes          some of obs.stokes: 'I', 'IV', or a list such as {'XX', 'YY'}
  %   nthreads, progress, warnings
  %                   as for wgrid_operator
  %
  % Example:
  %   obs = wgrid_simulate();
  %   part = wgrid_select(obs, 'antennas', 1:8, 'channels', obs.freq < 150e6);
  %   size(part.vis)
  %
  % See also: wgrid_join, wgrid_read.
  wgrid_internal.require(nargin, {'obs'});
  pairs = wgrid_internal.option_pairs(varargin);
  part = wgrid_mex('select', obs, pairs{:});
end

%!assert(size(wgrid_select(wgrid_simulate('times', 2), 'antennas', 1:3).vis), [6, 4])
