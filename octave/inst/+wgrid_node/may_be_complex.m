function may = may_be_complex(node)
  % For each element of a node's input, or for all, whether a complex value is sure to be taken.
  each = cellfun(@wgrid_node.may_be_complex, node.parts, 'UniformOutput', false);
  switch node.kind
    case 'plan'
      may = ~wgrid_node.takes_real(node);
    case 'linear'
      may = false;
    case {'sum', 'rows', 'slices'}
      may = and(true, each{:});
    case 'columns'
      each = cellfun(@(part, may) may & true(prod(part.input), 1), node.parts, each, ...
                     'UniformOutput', false);
      may = vertcat(each{:});
    case 'product'
      last_reached = max([1, find(cellfun(@drops_imaginary, node.parts))]);
      may = each{end} & all(vertcat(each{last_reached:end - 1}));
    otherwise
      may = true;
  end
end

function answer = drops_imaginary(node)
  answer = strcmp(node.kind, 'real') || ...
           (strcmp(node.kind, 'plan') && ~strcmp(node.form, 'forward') && ~node.is_complex);
end
