function answer = takes_real(node)
  % Whether the whole of a node's input is known to be real.
  switch node.kind
    case 'plan'
      answer = ~strcmp(node.form, 'adjoint') && ~node.is_complex;
    case {'sum', 'rows', 'slices'}
      answer = any(cellfun(@wgrid_node.takes_real, node.parts));
    case 'columns'
      answer = all(cellfun(@wgrid_node.takes_real, node.parts));
    case 'product'
      first = find(~cellfun(@has_real_entries, node.parts), 1, 'last');
      answer = ~isempty(first) && wgrid_node.takes_real(node.parts{first});
    otherwise
      answer = false;
  end
end

function answer = has_real_entries(node)
  switch node.kind
    case {'plan', 'linear', 'real'}
      answer = false;
    case {'diagonal', 'matrix'}
      answer = isreal(node.values);
    otherwise
      answer = all(cellfun(@has_real_entries, node.parts));
  end
end
