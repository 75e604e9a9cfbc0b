function moved = wgrid_rephase(obs, ra, dec, varargin)
  % Give an observation another phase centre.
  %
  %   moved = wgrid_rephase(obs, ra, dec, name, value, ...)
  %
  % ra and dec are in radians, in the frame of obs.ra and obs.dec. The sky stays the
  % same: uvw is turned and the phases of vis are shifted. The options are nthreads and
  % progress, as for wgrid_operator.
  %
  % Example:
  %   obs = wgrid_simulate('sources', [0.1, -0.05, 2]);
  %   source = wgrid_radec(obs, 0.1, -0.05);
  %   moved = wgrid_rephase(obs, source(1), source(2));
  %   moved.vis(1)
  %
  % See also: wgrid_radec, wgrid_join.
  wgrid_internal.require(nargin, {'obs', 'ra', 'dec'});
  pairs = wgrid_internal.option_pairs(varargin);
  moved = wgrid_mex('rephase', obs, ra, dec, pairs{:});
end

%!error <in radians> wgrid_rephase(wgrid_simulate('times', 1), 0, -30)
