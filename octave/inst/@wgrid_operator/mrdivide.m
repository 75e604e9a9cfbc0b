function operator = mrdivide(operator, divisor)
  % A / c is (1 / c) * A, for a number c.
  if isobject(divisor) || ~isscalar(divisor)
    error('wgrid:type', 'wgrid: an operator has no inverse, and is divided only by a number');
  end
  wgrid_internal.check_numeric(divisor, 'the divisor');
  operator = (1 / wgrid_internal.finite_values(double(divisor), 'the divisor')) * operator;
end
