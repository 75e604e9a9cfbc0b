function result = wgrid_normal(operator, image)
  % Apply an operator and then its adjoint, without holding all visibilities.
  %
  %   result = wgrid_normal(A, image)
  %
  % image is an image, a stack of them or their columns, and the result has the same
  % shape. The option wgt enters twice, so give A the square roots of the weights
  % of a least-squares problem. A may be any expression of operators.
  %
  % Example:
  %   obs = wgrid_simulate('times', 8, 'image', eye(32), 'pixsize', 5e-3, 'noise', 0.1);
  %   A = wgrid_operator(obs.uvw, obs.freq, 32, 5e-3, 'wgt', sqrt(obs.wgt));
  %   [x, flag] = pcg(@(x) wgrid_normal(A, x), A' * (sqrt(obs.wgt) .* obs.vis), 1e-6, 100);
  %   rms_error = norm(reshape(x, 32, 32) - eye(32), 'fro') / 32
  %
  % See also: wgrid_operator, wgrid_forward, wgrid_adjoint.
  wgrid_internal.require(nargin, {'A', 'image'});
  result = wgrid_node.apply(wgrid_node.normal(wgrid_node.of_operator(operator)), image, 'same');
end

%!demo
%! % Least squares by conjugate gradients recovers a sky from its visibilities.
%! obs = wgrid_simulate('times', 8);
%! A = wgrid_operator(obs.uvw, obs.freq, 32, 5e-3)
%! sky = abs(peaks(32));
%! [x, ~] = pcg(@(x) wgrid_normal(A, x), A' * (A * sky), 1e-6, 100);
%! relative_error = norm(x - sky(:)) / norm(sky(:))

%!test
%! A = wgrid_operator(100 * rand(20, 3), [1e8, 2e8], [6, 5], 1e-2, 'epsilon', 1e-10);
%! x = rand(30, 1);
%! assert(wgrid_normal(A, x), A' * (A * x), 1e-6);
