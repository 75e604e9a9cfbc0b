function lm = wgrid_lm(x, ra, dec)
  % Direction cosines from right ascension and declination.
  %
  %   lm = wgrid_lm(x, ra, dec)
  %   lm = wgrid_lm(x, [ra, dec])
  %
  % x is an observation or an image. ra and dec are in radians, n values each or one
  % for all. The result is n x 2: l to the east and m to the north of x's phase centre,
  % or NaN for a direction more than a right angle from it.
  %
  % Example:
  %   obs = wgrid_simulate('times', 1);
  %   wgrid_lm(obs, deg2rad(2), deg2rad(-31))
  %
  % See also: wgrid_radec, wgrid_predict.
  wgrid_internal.require(nargin, {'x', 'ra'});
  if nargin < 3
    dec = [];
  end
  lm = wgrid_mex('lm', x, ra, dec);
end

%!assert(wgrid_lm(struct('ra', 0, 'dec', 0), pi / 6, 0), [0.5, 0], 1e-15)
