function node = make(kind, output, input, varargin)
  % A node of an expression of operators. The R package has the same trees.
  %
  % It is a struct of `kind`, the shapes `input` and `output` (an array's size, or a length), the
  % cell `parts`, and by kind:
  %   plan      problem, plan, form    a measurement operator: forward, adjoint or normal
  %   diagonal  values                 one value stands for a multiple of the identity
  %   matrix    values, is_adjoint
  %   linear    forward, adjoint, is_adjoint    the user's functions
  %   real, conjugate                  x -> real(x) and x -> conj(x)
  %   product   gain                   the last part acts first; the gain is real
  %   sum, rows, columns               A + B, [A; B] and [A, B]
  %   slices                           a part for each slice of a stack
  %
  % A plan of real images is linear only over the reals, so every adjoint here is that under
  % real(a' * b), and only real numbers move past other factors.
  node = struct('kind', kind, 'output', output, 'input', input, 'parts', {{}});
  for k = 1:2:numel(varargin)
    node.(varargin{k}) = varargin{k + 1};
  end
end
