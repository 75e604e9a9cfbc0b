function node = of_operator(operator)
  if ~isa(operator, 'wgrid_operator')
    error('wgrid:type', 'wgrid: A is of class %s; it must be an operator from wgrid_operator', ...
          class(operator));
  end
  fields = struct(operator);
  if isfield(fields, 'node')
    node = fields.node;
  else  % loaded before the package was, or from a later release
    node = wgrid_node.of_saved(fields);
  end
end
