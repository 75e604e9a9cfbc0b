function shape = common_shape(nodes, side)
  % The first of the nodes' shapes on one side that is more than a length.
  [~, first] = max(cellfun(@(node) numel(node.(side)) > 1, nodes));
  shape = nodes{first}.(side);
end
