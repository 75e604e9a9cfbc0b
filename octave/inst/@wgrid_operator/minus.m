function operator = minus(left, right)
  operator = left + -wgrid_operator('node', wgrid_node.of_operand(right, 'operand 2'));
end
