function result = adjoint(node)
  parts = cellfun(@wgrid_node.adjoint, node.parts, 'UniformOutput', false);
  switch node.kind
    case 'plan'
      result = adjoint_of_plan(node);
    case 'product'
      result = wgrid_node.product(parts(end:-1:1), node.gain);
    case {'sum', 'rows', 'columns'}
      result = adjoint_of_join(node, parts);
    case 'slices'
      result = wgrid_node.sliced(parts);
    otherwise
      result = adjoint_of_leaf(node);
  end
end

function result = adjoint_of_plan(node)
  % A factor after a real result may hand the adjoint complex values, whose real part alone counts.
  result = wgrid_node.transposed(node);
  if wgrid_node.takes_real(result)
    result = wgrid_node.product({result, wgrid_node.make('real', result.input, result.input)}, 1);
  end
end

function result = adjoint_of_join(node, parts)
  % If one part takes only real input then so does the whole, and its adjoint is real.
  kinds = struct('sum', 'sum', 'rows', 'columns', 'columns', 'rows');
  result = wgrid_node.joined(kinds.(node.kind), parts);
  if wgrid_node.takes_real(node) && ~all(cellfun(@wgrid_node.takes_real, node.parts))
    result = wgrid_node.product({wgrid_node.make('real', node.input, node.input), result}, 1);
  end
end

function node = adjoint_of_leaf(node)
  [node.output, node.input] = deal(node.input, node.output);
  if strcmp(node.kind, 'diagonal')
    node.values = conj(node.values);
  elseif isfield(node, 'is_adjoint')
    node.is_adjoint = ~node.is_adjoint;
  end
end
