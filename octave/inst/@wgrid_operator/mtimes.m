function result = mtimes(left, right)
  % A * x applies an operator to an array or to its (:) column, and returns a column.
  % A' * A is the normal operator, since Octave reads A' * A * x from the left.
  if ~isa(right, 'wgrid_operator')
    result = wgrid_internal.apply(left, right, true);
  elseif isa(left, 'wgrid_operator') && strcmp(left.form, 'adjoint') && ...
         strcmp(right.form, 'forward') && ...
         wgrid_internal.plan_of(left) == wgrid_internal.plan_of(right)
    result = right;
    result.form = 'normal';
  else
    error('wgrid:type', ['wgrid: an operator multiplies only an array to its right; write ' ...
                         'A * x, A'' * y, A'' * A * x or B * (A * x)']);
  end
end
