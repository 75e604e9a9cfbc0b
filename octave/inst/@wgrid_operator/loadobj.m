function operator = loadobj(operator)
  % Called by `load`. Planning waits for the first use, so that a failure costs no other variable.
  if isstruct(operator)
    operator = wgrid_operator(operator);
  else
    operator.plan = wgrid_internal.new_plan();
  end
end
