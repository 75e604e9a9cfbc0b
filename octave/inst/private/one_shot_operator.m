function operator = one_shot_operator(uvw, freq, npix, pixsize, values, options)
  % An operator that has the precision of `values`, unless the options name another.
  if isa(values, 'single')
    options = [{'precision', 'single'}, options];
  end
  operator = wgrid_operator(uvw, freq, npix, pixsize, options{:});
end
