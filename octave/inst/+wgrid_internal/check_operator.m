function check_operator(operator)
  if ~isa(operator, 'wgrid_operator')
    error('wgrid:type', 'wgrid: A is of class %s; it must be an operator from wgrid_operator', ...
          class(operator));
  end
end
