function vis = wgrid_forward(operator, image)
  % Apply an operator to an image.
  %
  %   vis = wgrid_forward(A, image)
  %
  % image is nx x ny, or nx x ny x k with a spectrum, and real unless A has
  % complex_image. The result is complex, rows x channels, in the precision of A, and
  % is 0 at inactive samples. A stack of s images along one more dimension, or their s
  % columns, gives rows x channels x s. A may be any expression of operators.
  %
  % Example:
  %   A = wgrid_operator([100, 20, 5; -30, 80, 12], [1.4e9, 1.5e9], 64, 1e-4);
  %   vis = wgrid_forward(A, sparse(40, 30, 1, 64, 64))
  %
  % See also: wgrid_operator, wgrid_adjoint, wgrid_normal.
  wgrid_internal.require(nargin, {'A', 'image'});
  vis = wgrid_node.apply(wgrid_node.of_operator(operator), image, 'stack');
end

%!test
%! A = wgrid_operator([1, 2, 3; 4, 5, 6], [1e8, 2e8], 3, 0.01, 'wgt', [2; 3]);
%! assert(abs(wgrid_forward(A, diag([0, 1, 0])) - [2, 2; 3, 3]) < 1e-5);
