function operator = rdivide(operator, divisor)
  operator = operator / divisor;
end
