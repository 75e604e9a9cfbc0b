function operator = plus(left, right)
  operator = wgrid_node.combine('sum', {left, right});
end
