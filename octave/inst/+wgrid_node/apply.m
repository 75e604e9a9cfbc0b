function y = apply(node, x, layout)
  % Applies a node to an array, a stack or columns. By `layout` the result is:
  %   'columns'  a column for each slice
  %   'stack'    a stack of arrays
  %   'strict'   the same, but several columns are refused
  %   'same'     of the size of x
  is_plan = strcmp(node.kind, 'plan');
  names = {'x', 'image', 'vis'};
  name = names{1 + is_plan + (is_plan && strcmp(node.form, 'adjoint'))};
  wgrid_internal.check_numeric(x, name);
  slices = wgrid_internal.count_slices(size(x), name, node.input, ~strcmp(layout, 'strict'));
  switch layout
    case 'columns'
      dims = [prod(node.output), slices];
    case 'same'
      dims = size(x);
    otherwise
      dims = [node.output, slices];
  end
  if is_plan
    y = wgrid_mex(node.form, wgrid_internal.plan_of(node), x, dims, slices);
  else
    x = reshape(wgrid_internal.as_floats(full(x)), prod(node.input), slices);
    y = reshape(wgrid_node.evaluate(node, x), dims);
  end
end
