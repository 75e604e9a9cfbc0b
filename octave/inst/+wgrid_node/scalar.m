function node = scalar(value, count)
  % A multiple of the identity.
  wgrid_internal.check_numeric(value, 'the factor');
  value = wgrid_internal.finite_values(full(double(value)), 'the factor');
  node = wgrid_node.make('diagonal', count, count, 'values', value);
end
