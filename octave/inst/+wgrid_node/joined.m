function node = joined(kind, nodes)
  % `kind` is 'sum', 'rows' or 'columns'.
  parts = wgrid_node.flattened(nodes, kind);
  if isscalar(parts)
    node = parts{1};
  else
    node = wgrid_node.make(kind, shape_of(parts, 'output', strcmp(kind, 'rows')), ...
                           shape_of(parts, 'input', strcmp(kind, 'columns')), 'parts', parts);
  end
end

function shape = shape_of(parts, side, is_joined)
  if is_joined
    shape = sum(cellfun(@(part) prod(part.(side)), parts));
  else
    shape = wgrid_node.common_shape(parts, side);
  end
end
