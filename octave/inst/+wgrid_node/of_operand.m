function node = of_operand(operand, name)
  % The node of an operator or of a matrix.
  if isa(operand, 'wgrid_operator')
    node = wgrid_node.of_operator(operand);
    return
  end
  wgrid_internal.check_numeric(operand, name);
  if ~ismatrix(operand)
    error('wgrid:shape', 'wgrid: %s is %s; it must be a matrix or an operator', name, ...
          wgrid_internal.size_text(size(operand)));
  end
  [m, n] = size(operand);
  is_compact = ~isempty(regexp(typeinfo(operand), 'diagonal|permutation', 'once'));
  if is_compact  % such as eye(n), which most functions would expand
    operand = sparse(double(operand));
  end
  node = wgrid_node.make('matrix', m, n, 'values', wgrid_internal.finite_values(operand, name), ...
                         'is_adjoint', false);
end
