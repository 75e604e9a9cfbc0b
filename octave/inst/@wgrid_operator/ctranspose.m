function operator = ctranspose(operator)
  % A' is the adjoint. It shares the plan of A.
  operator.is_adjoint = ~operator.is_adjoint;
end
