function image = wgrid_adjoint(operator, vis)
  % Apply the adjoint of an operator to visibilities.
  %
  %   image = wgrid_adjoint(A, vis)
  %
  % vis is a rows x channels matrix, or its (:) column; inactive samples are not
  % read. The result is a real nx x ny matrix in the precision of A.
  %
  % Example:
  %   obs = wgrid_simulate('times', 8);
  %   A = wgrid_operator(obs.uvw, obs.freq, 128, 2e-3, 'wgt', obs.wgt, 'mask', obs.mask);
  %   dirty = wgrid_adjoint(A, obs.vis) / sum(obs.wgt(obs.mask));
  %   peak = max(dirty(:))
  %
  % See also: wgrid_operator, wgrid_forward, wgrid_normal.
  wgrid_internal.require(nargin, {'A', 'vis'});
  wgrid_internal.check_operator(operator);
  image = wgrid_internal.apply(operator', vis, false);
end

%!test
%! A = wgrid_operator([1, 2, 3; 4, 5, 6], 1e8, 3, 0.01, 'mask', [true, false]);
%! image = wgrid_adjoint(A, [2 + 1i; NaN]);
%! assert(image(2, 2), 2, 1e-5);
