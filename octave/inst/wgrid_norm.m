function value = wgrid_norm(operator)
  % Find the largest singular value of an operator, to 1%.
  %
  %   value = wgrid_norm(A)
  %
  % It is the most by which A can lengthen an input, a real one if A takes only
  % those. It is approached from below, in at most about 60 applications of A' * A,
  % so 1 / (1.01 * value)^2 is a safe step for a gradient method. norm(A) is the same.
  %
  % Example:
  %   obs = wgrid_simulate('times', 8);
  %   A = wgrid_operator(obs.uvw, obs.freq, 32, 5e-3);
  %   step = 1 / (1.01 * wgrid_norm(A))^2
  %
  % See also: wgrid_operator, wgrid_diagonal, wgrid_linear.
  wgrid_internal.require(nargin, {'A'});
  slices = wgrid_node.flattened({wgrid_node.of_operator(operator)}, 'slices');
  value = max(cellfun(@norm_of, slices));
end

function value = norm_of(node)
  value = 0;
  if all(wgrid_node.sides(node) > 0)
    value = sqrt(max(0, largest_eigenvalue(wgrid_node.normal(node), starting_vector(node))));
  end
end

function start = starting_vector(node)
  % Signs and sizes that look random, from 1/2 to 1. The session's generator is left alone.
  uniform = mod(43758.5453 * sin(1:prod(node.input)).', 1);
  start = uniform - (uniform < 0.5);
  start = start + 1i * wgrid_node.may_be_complex(node) .* flipud(start);
  start = start / norm(start);
end

function value = largest_eigenvalue(normal, vector)
  % Lanczos's iteration. Its next vector is p(A' * A) times the first, where
  % p(s) = prod(s - ritz) / prod(beta), and has length 1. So an eigenvalue s above the Ritz values
  % has at most 1 / p(s) of the first vector. It stops once that is a thousandth of the usual
  % 1 / sqrt(n), at an s that is 2% above the largest of them.
  [alpha, beta] = deal([]);
  behind = 0;
  while true
    following = double(wgrid_node.evaluate(normal, vector)) - behind;
    alpha(end + 1) = real(vector' * following);
    following = following - alpha(end) * vector;
    beta(end + 1) = norm(following);
    ritz = ritz_values(alpha, beta);
    value = ritz(end);
    growth = sum(log(abs(1.02 * value - ritz))) - sum(log(beta));
    if beta(end) == 0 || growth >= log(1e3 * sqrt(2 * numel(vector)))
      return
    end
    behind = beta(end) * vector;
    vector = following / beta(end);
  end
end

function values = ritz_values(alpha, beta)
  % In rising order. The bound above is met within 60 steps, unless the operator is not symmetric.
  if ~all(isfinite([alpha, beta])) || numel(alpha) > 200
    error('wgrid:value', ['wgrid: A has no norm that can be found; its results must be finite, ' ...
                          'and the functions of wgrid_linear must be each other''s adjoints']);
  end
  values = eig(diag(alpha) + diag(beta(1:end - 1), 1) + diag(beta(1:end - 1), -1));
end

%!assert(wgrid_norm(wgrid_diagonal(1:1000)), 1000, 10)
