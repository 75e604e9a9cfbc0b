function value = norm(operator, kind)
  % norm(A) is wgrid_norm(A).
  if nargin > 1 && ~isequal(kind, 2)
    error('wgrid:value', 'wgrid: an operator has only the 2-norm; for another, use full(A)');
  end
  value = wgrid_norm(operator);
end
