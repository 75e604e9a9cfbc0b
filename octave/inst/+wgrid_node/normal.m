function node = normal(node)
  if strcmp(node.kind, 'plan') && strcmp(node.form, 'forward')
    node.form = 'normal';
    node.output = node.input;
  else
    node = wgrid_node.product({wgrid_node.adjoint(node), node}, 1);
  end
end
