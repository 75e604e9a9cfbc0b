function dirty = vis2dirty(uvw, freq, vis, npix, pixsize, varargin)
  % Turn visibilities into a dirty image: the adjoint of the measurement operator.
  %
  %   dirty = vis2dirty(uvw, freq, vis, npix, pixsize, name, value, ...)
  %
  % uvw is rows x 3, in metres; freq is a vector, in Hz; vis is rows x channels.
  % npix and pixsize (radians) are one number or two. The result is a real
  % nx x ny matrix, with l along its first index, and is not normalised. With a
  % spectrum it is nx x ny x k. A stack of rows x channels x s gives a stack of s.
  %
  % `help wgrid_operator` gives the equation, and `help wgrid_options` the options.
  % The precision is by default that of vis. For many calls, keep an operator.
  %
  % Example:
  %   obs = wgrid_simulate('sources', [0.05, -0.02, 1]);
  %   dirty = vis2dirty(obs.uvw, obs.freq, obs.vis, 128, 1e-3, 'divide_by_n', false);
  %   jansky = dirty(65 + 50, 65 - 20) / numel(obs.vis)
  %
  % See also: dirty2vis, wgrid_operator, wgrid_image.
  wgrid_internal.require(nargin, {'uvw', 'freq', 'vis', 'npix', 'pixsize'});
  node = one_shot_node(uvw, freq, npix, pixsize, vis, varargin);
  dirty = wgrid_node.apply(wgrid_node.transposed(node), vis, 'strict');
end

%!demo
%! % Far from the centre, a 1 Jy source fades if w is ignored.
%! obs = wgrid_simulate('sources', [0.12, 0.12, 1]);
%! for with_w = [true, false]
%!   dirty = vis2dirty(obs.uvw, obs.freq, obs.vis, 256, 1e-3, 'do_wgridding', with_w);
%!   fprintf('do_wgridding %d: the peak is %.2f\n', with_w, max(dirty(:)) / numel(obs.vis));
%! end

%!test
%! [l, m] = ndgrid((-2:2) / 10, (-2:1) / 10);
%! n = sqrt(1 - l.^2 - m.^2);
%! expected = real((1 + 2i) * exp(2i * pi * (3 * l - 4 * m - 5 * (n - 1)))) ./ n;
%! assert(vis2dirty([3, -4, 5], 299792458, 1 + 2i, [5, 4], 0.1, 'epsilon', 1e-10), expected, 1e-9);
%!error id=wgrid:shape vis2dirty(ones(4, 3), [1e9, 2e9], ones(2, 4), 8, 1e-3)
