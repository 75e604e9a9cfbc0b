function lines = outline(node)
  % A line for each node, indented under its parent. It needs no plan.
  parts = cellfun(@wgrid_node.outline, node.parts, 'UniformOutput', false);
  lines = [{sprintf('[%d x %d] %s', wgrid_node.sides(node), title_of(node))}, ...
           cellfun(@(line) ['  ', line], [{}, parts{:}], 'UniformOutput', false)];
end

function text = title_of(node)
  titles = struct('diagonal', 'diagonal', 'matrix', 'matrix', 'linear', 'function', ...
                  'real', 'real part', 'conjugate', 'complex conjugate', 'sum', 'sum of', ...
                  'product', 'product of', 'rows', 'one above another', ...
                  'columns', 'side by side', 'slices', 'one for each slice');
  if strcmp(node.kind, 'plan')
    text = [node.form, ' wgrid operator'];
  elseif strcmp(node.kind, 'diagonal') && isscalar(node.values)
    text = [num2str(node.values), ' times identity'];
  elseif strcmp(node.kind, 'product') && node.gain ~= 1
    text = [num2str(node.gain), ' times'];
  elseif isfield(node, 'is_adjoint') && node.is_adjoint
    text = ['adjoint of a ', titles.(node.kind)];
  else
    text = titles.(node.kind);
  end
end
