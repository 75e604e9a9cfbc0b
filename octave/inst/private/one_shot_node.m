function node = one_shot_node(uvw, freq, npix, pixsize, values, options)
  % A plan that has the precision of `values`, unless the options name another.
  if isa(values, 'single')
    options = [{'precision', 'single'}, options];
  end
  node = wgrid_node.planned(wgrid_internal.new_problem(uvw, freq, npix, pixsize, options));
end
