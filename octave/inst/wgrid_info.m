function info = wgrid_info(operator)
  % Describe the plan of an operator, and time its last call.
  %
  %   info = wgrid_info(A)
  %
  % The result is a struct, to which later releases may add fields:
  %
  %   rows, channels, npix, pixsize, epsilon, precision, method, kernel,
  %   complex_image, normal, fft
  %                       the problem, with the defaults filled in
  %   spectra, beams      the columns of spectrum (1 without) and the beams (0 without)
  %   terms               how many are added up, those of a dish among them
  %   isa, nthreads       the instruction set and the threads in use
  %   grid, planes        the size and the number of the w planes
  %   support, sigma      the kernel's width and the oversampling, in u and v
  %   w_support, w_sigma  the same in w
  %   samples, points     the active samples, and the points that stand for them
  %   memory              bytes of working memory
  %   time                seconds: plan, and the last call's channels, spread,
  %                       planes, image and total; convolution, for its set-up
  %   convolution         memory and psfs: what normal = 'convolution' keeps
  %
  % Example:
  %   obs = wgrid_simulate('times', 8);
  %   A = wgrid_operator(obs.uvw, obs.freq, 128, 2e-3);
  %   dirty = wgrid_adjoint(A, obs.vis);
  %   info = wgrid_info(A)
  %
  % See also: wgrid_operator.
  wgrid_internal.require(nargin, {'A'});
  node = wgrid_node.of_operator(operator);
  parts = wgrid_node.flattened({node}, 'slices');
  infos = cellfun(@(part) wgrid_mex('info', wgrid_internal.plan_of(part)), parts);
  info = infos(1);
  info.samples = [infos.samples];
end

%!test
%! info = wgrid_info(wgrid_operator(ones(5, 3), [1e9, 2e9], [6, 4], 1e-3, 'precision', 'single'));
%! assert({info.rows, info.channels, info.npix, info.precision}, {5, 2, [6, 4], 'single'});
