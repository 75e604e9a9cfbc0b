function node = product(nodes, gain)
  % The nodes one after another, times a real gain. Neighbours are fused where they can be.
  products = nodes(cellfun(@(factor) isfield(factor, 'gain'), nodes));
  gain = gain * prod(cellfun(@(factor) factor.gain, products));
  factors = wgrid_node.flattened(nodes, 'product');
  output = outer_shape(factors, 'output');
  input = outer_shape(factors(end:-1:1), 'input');
  [parts, gain] = simplified(factors, gain);
  if isempty(parts)
    node = wgrid_node.make('diagonal', output, input, 'values', gain);
  elseif isscalar(parts) && gain == 1
    node = parts{1};
  else
    node = wgrid_node.make('product', output, input, 'parts', parts, 'gain', gain);
  end
end

function shape = outer_shape(factors, side)
  % A shape shows through the factors before it that keep the length.
  is_square = cellfun(@(factor) prod(factor.output) == prod(factor.input), factors);
  shape = wgrid_node.common_shape(factors(1:find([~is_square(1:end - 1), true], 1)), side);
end

function [parts, gain] = simplified(waiting, gain)
  parts = {};
  while ~isempty(waiting)
    node = waiting{1};
    waiting(1) = [];
    both = [];
    if ~isempty(parts)
      both = fused(parts{end}, node);
    end
    if is_scalar(node) && isreal(node.values)
      gain = gain * double(node.values);
    elseif isempty(both)
      parts{end + 1} = node;
    else
      parts(end) = [];
      waiting = [{both}, waiting];
    end
  end
end

function answer = is_scalar(node)
  answer = strcmp(node.kind, 'diagonal') && isscalar(node.values);
end

function node = fused(left, right)
  % The one node that two neighbours make, or [].
  node = [];
  switch [left.kind, ' ', right.kind]
    case 'plan plan'
      if left.plan.id == right.plan.id && strcmp([left.form, right.form], 'adjointforward')
        node = wgrid_node.of_plan(left.problem, left.plan, 'normal');
      end
    case 'columns rows'  % [A, B] * [C; D] is A * C + B * D, if the blocks fit
      if isequal(cellfun(@(part) prod(part.input), left.parts), ...
                 cellfun(@(part) prod(part.output), right.parts))
        node = wgrid_node.joined('sum', paired_products(left, right));
      end
    case 'slices slices'
      if numel(left.parts) == numel(right.parts)
        node = wgrid_node.sliced(paired_products(left, right));
      end
    case 'diagonal diagonal'
      if is_scalar(left) && is_scalar(right)
        node = wgrid_node.scalar(left.values * right.values, left.output);
      end
    case 'real real'
      node = left;
  end
end

function products = paired_products(left, right)
  products = cellfun(@(a, b) wgrid_node.product({a, b}, 1), left.parts, right.parts, ...
                     'UniformOutput', false);
end
