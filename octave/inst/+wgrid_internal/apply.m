function result = apply(operator, values, as_column)
  % Applies what an operator stands for: A, A' or A' * A.
  [id, form, guard] = wgrid_internal.plan_of(operator); %#ok<ASGLU>
  result = wgrid_mex(form, id, values, as_column);
end
