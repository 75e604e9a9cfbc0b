function refuse_sizes(left, right, rule)
  error('wgrid:shape', 'wgrid: the operands are %d x %d and %d x %d; %s', ...
        wgrid_node.sides(left), wgrid_node.sides(right), rule);
end
