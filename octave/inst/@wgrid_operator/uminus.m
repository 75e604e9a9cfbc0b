function operator = uminus(operator)
  operator = -1 * operator;
end
