function operator = ctranspose(operator)
  % A' is the adjoint. It shares the plan of A.
  transposed = struct('forward', 'adjoint', 'adjoint', 'forward', 'normal', 'normal');
  operator.form = transposed.(operator.form);
end
