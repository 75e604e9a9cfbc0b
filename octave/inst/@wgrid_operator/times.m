function operator = times(left, right)
  % c .* A and A .* c are c * A, for a number c.
  if isa(left, 'wgrid_operator')
    [left, right] = deal(right, left);
  end
  if isobject(left) || ~isscalar(left)
    error('wgrid:type', ['wgrid: an operator is scaled by one number; for a product write *, ' ...
                         'with wgrid_diagonal(d) to scale its rows or columns']);
  end
  operator = left * right;
end
