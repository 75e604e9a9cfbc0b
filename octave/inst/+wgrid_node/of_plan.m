function node = of_plan(problem, plan, form)
  % The node of one form of a plan, which need not have been made yet.
  vis = [numel(problem.uvw) / 3, numel(problem.freq)];
  image = reshape(full(double(problem.npix)), 1, []) .* [1, 1];
  if isfield(problem.options, 'spectrum') && ~isempty(problem.options.spectrum)
    image(3) = numel(problem.options.spectrum) / vis(2);
  end
  is_complex = isfield(problem.options, 'complex_image') && any(problem.options.complex_image);
  shapes = {image, vis};
  node = wgrid_node.make('plan', shapes{1 + strcmp(form, 'forward')}, ...
                         shapes{1 + strcmp(form, 'adjoint')}, 'problem', problem, 'plan', plan, ...
                         'form', form, 'is_complex', is_complex);
end
