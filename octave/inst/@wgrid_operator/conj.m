function operator = conj(operator)
  % conj(A) * x is conj(A * conj(x)).
  node = wgrid_node.of_operator(operator);
  after = wgrid_node.make('conjugate', node.output, node.output);
  before = wgrid_node.make('conjugate', node.input, node.input);
  operator = wgrid_operator('node', wgrid_node.product({after, node, before}, 1));
end
