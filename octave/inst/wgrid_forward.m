function vis = wgrid_forward(operator, image)
  % Apply an operator to an image.
  %
  %   vis = wgrid_forward(A, image)
  %
  % image is a real nx x ny matrix, or its (:) column. The result is a complex
  % rows x channels matrix in the precision of A, and is 0 at inactive samples.
  %
  % Example:
  %   A = wgrid_operator([100, 20, 5; -30, 80, 12], [1.4e9, 1.5e9], 64, 1e-4);
  %   vis = wgrid_forward(A, sparse(40, 30, 1, 64, 64))
  %
  % See also: wgrid_operator, wgrid_adjoint, wgrid_normal.
  wgrid_internal.require(nargin, {'A', 'image'});
  vis = wgrid_internal.apply(operator, image, false);
end

%!test
%! A = wgrid_operator([1, 2, 3; 4, 5, 6], [1e8, 2e8], 3, 0.01, 'wgt', [2; 3]);
%! assert(abs(wgrid_forward(A, diag([0, 1, 0])) - [2, 2; 3, 3]) < 1e-5);
