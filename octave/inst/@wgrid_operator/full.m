function matrix = full(operator)
  % full(A) is the matrix of an operator, of up to 2^26 entries.
  node = wgrid_node.of_operator(operator);
  sides = wgrid_node.sides(node);
  if prod(sides) > 2^26
    error('wgrid:limit', 'wgrid: A is %d x %d; as a matrix it may have %d entries', sides, 2^26);
  end
  if sides(2) > 2 * sides(1) && wgrid_node.takes_real(node) && ...
     all(wgrid_node.may_be_complex(wgrid_node.adjoint(node)))
    matrix = matrix_of(wgrid_node.adjoint(node))';
  elseif strcmp(node.kind, 'plan') && strcmp(node.form, 'adjoint')
    matrix = full(operator')';
  else
    matrix = matrix_of(node);
  end
end

function matrix = matrix_of(node)
  % An operator that gives real(M * y), as the adjoint of a plan does, has the matrix M.
  matrix = unit_responses(node, 1);
  if isreal(matrix) && all(wgrid_node.may_be_complex(node))
    turned = unit_responses(node, 1i);
    if isreal(turned)
      matrix = matrix - 1i * turned;
    end
  end
end

function responses = unit_responses(node, unit)
  % The results for `unit` times each unit vector, a block of them at a time.
  sides = wgrid_node.sides(node);
  width = max(1, floor(2^20 / max(sides)));
  blocks = {};
  for first = 1:width:sides(2)
    places = first:min(first + width - 1, sides(2));
    blocks{end + 1} = wgrid_node.evaluate(node, unit * ((1:sides(2)).' == places));
  end
  responses = reshape([blocks{:}], sides);
end
