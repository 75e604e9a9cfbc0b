function operator = ctranspose(operator)
  % A' is the adjoint. It shares the plan of A.
  operator = wgrid_operator('node', wgrid_node.transposed(wgrid_node.of_operator(operator)));
end
