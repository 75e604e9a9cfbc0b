function result = apply(operator, is_forward, values, as_column)
  % Applies an operator, or its adjoint if is_forward is false.
  [id, is_adjoint, guard] = wgrid_internal.plan_of(operator); %#ok<ASGLU>
  if is_forward == is_adjoint
    result = wgrid_mex('adjoint', id, values, as_column);
  else
    result = wgrid_mex('forward', id, values, as_column);
  end
end
