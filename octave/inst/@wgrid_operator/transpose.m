function operator = transpose(operator)
  % A.' * y is conj(A' * conj(y)).
  operator = conj(operator');
end
