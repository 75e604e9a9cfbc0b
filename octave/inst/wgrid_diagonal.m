function operator = wgrid_diagonal(d)
  % Make the operator that multiplies element by element.
  %
  %   D = wgrid_diagonal(d)
  %
  % D acts as diag(d(:)), and holds only d, which is real or complex. It may have
  % the shape of an image, as a beam or a prior, or of the visibilities, as gains.
  %
  % Example:
  %   obs = wgrid_simulate('times', 8);
  %   A = wgrid_operator(obs.uvw, obs.freq, 32, 5e-3);
  %   N = A' * A + 0.1 * wgrid_diagonal(ones(32));
  %   [x, flag] = pcg(@(x) N * x, A' * obs.vis, 1e-6, 100);
  %
  % See also: wgrid_operator, wgrid_linear, wgrid_norm.
  wgrid_internal.require(nargin, {'d'});
  wgrid_internal.check_numeric(d, 'd');
  d = wgrid_internal.finite_values(full(d), 'd');
  shape = size(d);
  if isvector(d)
    shape = numel(d);
  end
  operator = wgrid_operator('node', wgrid_node.make('diagonal', shape, shape, 'values', d(:)));
end

%!assert(wgrid_diagonal([1, 2i])' * [3; 4], [3; -8i])
