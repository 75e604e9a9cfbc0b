function image = wgrid_adjoint(operator, vis)
  % Apply the adjoint of an operator to visibilities.
  %
  %   image = wgrid_adjoint(A, vis)
  %
  % vis is rows x channels; inactive samples are not read. The result is nx x ny, or
  % nx x ny x k with a spectrum, in the precision of A, and real unless A has
  % complex_image. A stack of rows x channels x s, or its s columns, gives a stack of
  % s images. A may be any expression of operators.
  %
  % Example:
  %   obs = wgrid_simulate('times', 8);
  %   A = wgrid_operator(obs.uvw, obs.freq, 128, 2e-3, 'wgt', obs.wgt, 'mask', obs.mask);
  %   dirty = wgrid_adjoint(A, obs.vis) / sum(obs.wgt(obs.mask));
  %   peak = max(dirty(:))
  %
  % See also: wgrid_operator, wgrid_forward, wgrid_normal.
  wgrid_internal.require(nargin, {'A', 'vis'});
  image = wgrid_node.apply(wgrid_node.transposed(wgrid_node.of_operator(operator)), vis, 'stack');
end

%!test
%! A = wgrid_operator([1, 2, 3; 4, 5, 6], 1e8, 3, 0.01, 'mask', [true, false]);
%! image = wgrid_adjoint(A, [2 + 1i; NaN]);
%! assert(image(2, 2), 2, 1e-5);
