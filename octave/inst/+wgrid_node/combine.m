function operator = combine(kind, operands)
  % The operator that adds or joins operators and matrices, whose sizes are checked.
  nodes = cell(size(operands));
  for k = 1:numel(operands)
    nodes{k} = wgrid_node.of_operand(operands{k}, sprintf('operand %d', k));
  end
  rules = struct('sum', 'a sum needs equal sizes; for a diagonal, add wgrid_diagonal(d)', ...
                 'rows', '[A; B] needs equal numbers of columns', ...
                 'columns', '[A, B] needs equal numbers of rows');
  must_match = ~strcmp(kind, {'rows', 'columns'});
  for k = 2:numel(nodes)
    if any(must_match & wgrid_node.sides(nodes{k}) ~= wgrid_node.sides(nodes{1}))
      wgrid_node.refuse_sizes(nodes{1}, nodes{k}, rules.(kind));
    end
  end
  operator = wgrid_operator('node', wgrid_node.joined(kind, nodes));
end
