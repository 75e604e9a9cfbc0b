function result = mtimes(operator, values)
  % A * x applies an operator to an array or to its (:) column, and returns a column.
  if ~isa(operator, 'wgrid_operator') || isa(values, 'wgrid_operator')
    error('wgrid:type', ['wgrid: an operator multiplies only an array to its right; write ' ...
                         'A * x, A'' * y or A'' * (A * x)']);
  end
  result = wgrid_internal.apply(operator, true, values, true);
end
