function vis = dirty2vis(uvw, freq, dirty, pixsize, varargin)
  % Turn an image into visibilities: the measurement operator.
  %
  %   vis = dirty2vis(uvw, freq, dirty, pixsize, name, value, ...)
  %
  % uvw is rows x 3, in metres; freq is a vector, in Hz; dirty is a real nx x ny
  % matrix, with l along its first index. pixsize (radians) is one number or two.
  % The result is a complex rows x channels matrix. With a spectrum, dirty is
  % nx x ny x k. A stack of s along one more dimension gives rows x channels x s.
  %
  % `help wgrid_operator` gives the equation, and `help wgrid_options` the options.
  % The precision is by default that of dirty. For many calls, keep an operator.
  %
  % Example:
  %   sky = zeros(64);
  %   sky(40, 30) = 1;
  %   vis = dirty2vis([100, 20, 5; -30, 80, 12], [1.4e9, 1.5e9], sky, 1e-4)
  %
  % See also: vis2dirty, wgrid_operator, wgrid_simulate.
  wgrid_internal.require(nargin, {'uvw', 'freq', 'dirty', 'pixsize'});
  try
    npix = [size(dirty, 1), size(dirty, 2)];
    vis = wgrid_node.apply(one_shot_node(uvw, freq, npix, pixsize, dirty, varargin), dirty, ...
                           'strict');
  catch failure
    rethrow_renamed(failure, {'image', 'npix (the image''s size)'}, {'dirty', 'dirty'});
  end
end

%!test
%! n = sqrt(1 - 0.1^2);
%! expected = exp(-2i * pi * (3 * -0.1 - 5 * (n - 1))) / n;
%! assert(dirty2vis([3, -4, 5], 299792458, [1; 0], 0.1, 'epsilon', 1e-10), expected, 1e-9);
%!error <dirty is complex> dirty2vis([1, 2, 3], 1e9, 1i * ones(4), 1e-3)
