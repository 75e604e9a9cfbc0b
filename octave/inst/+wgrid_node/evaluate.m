function y = evaluate(node, x)
  % Applies a node to each column of x.
  switch node.kind
    case 'plan'
      y = wgrid_mex(node.form, wgrid_internal.plan_of(node), x, [prod(node.output), columns(x)], ...
                    columns(x));
    case 'diagonal'
      y = node.values .* x;
    case 'matrix'
      y = evaluate_matrix(node, x);
    case 'linear'
      y = evaluate_linear(node, x);
    case 'real'
      y = real(x);
    case 'conjugate'
      y = conj(x);
    case 'product'
      y = evaluate_product(node, x);
    case 'rows'
      blocks = cellfun(@(part) wgrid_node.evaluate(part, x), node.parts, 'UniformOutput', false);
      y = vertcat(blocks{:});
    case 'slices'
      y = evaluate_slices(node.parts, x);
    case 'sum'
      y = add_up(node.parts, @(k) x);
    case 'columns'
      ends = cumsum([0, cellfun(@(part) prod(part.input), node.parts)]);
      y = add_up(node.parts, @(k) x(ends(k) + 1:ends(k + 1), :));
  end
end

function y = evaluate_matrix(node, x)
  if issparse(node.values) && isa(x, 'single')  % Octave has no such product
    y = single(evaluate_matrix(node, double(x)));
  elseif node.is_adjoint
    y = full(node.values' * x);
  else
    y = full(node.values * x);
  end
end

function y = evaluate_linear(node, x)
  names = {'forward', 'adjoint'};
  name = names{1 + node.is_adjoint};
  transform = node.(name);
  count = prod(node.output);
  results = cell(1, columns(x));
  for k = 1:columns(x)
    result = transform(reshape(x(:, k), [node.input, 1]));
    wgrid_internal.check_numeric(result, ['the result of ', name]);
    if numel(result) ~= count
      error('wgrid:shape', ['wgrid: the result of %s is %s; by the size given to wgrid_linear ' ...
                            'it must have %d elements'], ...
            name, wgrid_internal.size_text(size(result)), count);
    end
    results{k} = wgrid_internal.as_floats(full(result(:)));
  end
  y = reshape([results{:}], count, columns(x));
end

function x = evaluate_product(node, x)
  % The gain goes on the shorter side, unless single precision would have to hold it.
  gain = node.gain;
  if gain ~= 1 && prod(node.output) > prod(node.input) && isa(x, 'double')
    x = gain * x;
    gain = 1;
  end
  for k = numel(node.parts):-1:1
    x = wgrid_node.evaluate(node.parts{k}, x);
  end
  if gain ~= 1
    x = gain * x;
  end
end

function y = evaluate_slices(parts, x)
  if columns(x) ~= numel(parts)
    error('wgrid:shape', ['wgrid: A has other flags or weights in each of %d slices, and was ' ...
                          'given %d; give it a stack of %d, or select one Stokes parameter'], ...
          numel(parts), columns(x), numel(parts));
  end
  results = cell(size(parts));
  for k = 1:numel(parts)
    results{k} = wgrid_node.evaluate(parts{k}, x(:, k));
  end
  y = [results{:}];
end

function total = add_up(parts, input_of)
  total = wgrid_node.evaluate(parts{1}, input_of(1));
  for k = 2:numel(parts)
    total = total + wgrid_node.evaluate(parts{k}, input_of(k));
  end
end
