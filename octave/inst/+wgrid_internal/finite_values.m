function values = finite_values(values, name)
  % Numbers as floats, all of which must be finite.
  values = wgrid_internal.as_floats(values);
  first = find(isnan(values) | isinf(values), 1);  % isfinite would fill a sparse matrix
  if ~isempty(first)
    place = cell(1, ndims(values));
    [place{:}] = ind2sub(size(values), first);
    error('wgrid:value', 'wgrid: %s is %s at (%s); it must be finite', name, ...
          num2str(full(values(first))), strrep(wgrid_internal.size_text([place{:}]), ' x', ','));
  end
end
