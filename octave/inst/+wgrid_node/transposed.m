function node = transposed(node)
  % The adjoint. A plan by itself stays a plan, and so refuses a complex image.
  if strcmp(node.kind, 'plan')
    forms = struct('forward', 'adjoint', 'adjoint', 'forward', 'normal', 'normal');
    node.form = forms.(node.form);
    output = node.output;
    node.output = node.input;
    node.input = output;
  elseif strcmp(node.kind, 'slices')
    node = wgrid_node.sliced(cellfun(@wgrid_node.transposed, node.parts, 'UniformOutput', false));
  else
    node = wgrid_node.adjoint(node);
  end
end
