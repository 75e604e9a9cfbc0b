function operator = concatenate(kind, operands)
  % [A; B] or [A, B], which pass over [] as those of matrices do.
  is_absent = cellfun(@(operand) isnumeric(operand) && ~any(size(operand)), operands);
  try
    operator = wgrid_node.combine(kind, operands(~is_absent));
  catch failure
    % Within brackets, Octave replaces the error's message by one that gives no reason.
    warning('wgrid:warning', '%s', failure.message);
    rethrow(failure);
  end
end
