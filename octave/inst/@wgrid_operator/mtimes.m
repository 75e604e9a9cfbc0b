function result = mtimes(left, right)
  % A * x applies an operator to an array, a stack or columns, and returns columns.
  % With an operator to the right, or a number on either side, the result is an operator.
  if isa(right, 'wgrid_operator')
    result = composed(left, wgrid_node.of_operator(right));
    return
  end
  node = wgrid_node.of_operator(left);
  count = prod(node.input);
  if ~isscalar(right) || count == 1
    result = wgrid_node.apply(node, right, 'columns');
  elseif wgrid_node.takes_real(node)  % which could take no complex multiple of its input
    result = composed(right, node);
  else
    result = composed(left, wgrid_node.scalar(right, count));
  end
end

function operator = composed(left, right)
  if ~isobject(left) && isscalar(left)
    left = wgrid_node.scalar(left, prod(right.output));
  else
    left = wgrid_node.of_operand(left, 'the left operand');
  end
  if prod(left.input) ~= prod(right.output)
    wgrid_node.refuse_sizes(left, right, ['a product needs as many columns in the first as ' ...
                                          'rows in the second']);
  end
  operator = wgrid_operator('node', wgrid_node.product({left, right}, 1));
end
