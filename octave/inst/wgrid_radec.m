function radec = wgrid_radec(x, l, m)
  % Right ascension and declination from direction cosines.
  %
  %   radec = wgrid_radec(x, l, m)
  %   radec = wgrid_radec(x, [l, m])
  %
  % x is an observation or an image. l and m are to the east and the north of its phase
  % centre, n values each or one for all. The result is n x 2, in radians, with right
  % ascension from 0 to 2 pi, or NaN past the horizon.
  %
  % Example:
  %   img = wgrid_image(wgrid_simulate('times', 8), 128, 3e-3);
  %   [i, j] = find(img.dirty == max(img.dirty(:)));
  %   rad2deg(wgrid_radec(img, img.l(i), img.m(j)))
  %
  % See also: wgrid_lm, wgrid_rephase.
  wgrid_internal.require(nargin, {'x', 'l'});
  if nargin < 3
    m = [];
  end
  radec = wgrid_mex('radec', x, l, m);
end

%!assert(wgrid_radec(struct('ra', 0, 'dec', 0), 0, 0.5), [0, pi / 6], 1e-15)
