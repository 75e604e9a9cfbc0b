function operator = wgrid_linear(forward, adjoint, sides)
  % Make an operator of your own transform, or of a matrix.
  %
  %   W = wgrid_linear(forward, adjoint, [m, n])
  %   W = wgrid_linear(forward, adjoint, {size_of_result, size_of_input})
  %   W = wgrid_linear(M)
  %
  % forward is a function handle that takes a column of n elements and returns an
  % array of m. adjoint does the reverse, so that real(y' * forward(x)) equals
  % real(adjoint(y)' * x). With two sizes in a cell, they are given arrays of those
  % sizes. Each is called once for each column or slice.
  %
  % A * M applies A to the columns of a matrix at once. A * wgrid_linear(M) is an
  % operator, and computes nothing until it is applied.
  %
  % Example:
  %   obs = wgrid_simulate('times', 8);
  %   A = wgrid_operator(obs.uvw, obs.freq, 32, 5e-3);
  %   blur = @(image) conv2(image, ones(3) / 9, 'same');
  %   B = A * wgrid_linear(blur, blur, {[32, 32], [32, 32]})
  %
  % See also: wgrid_operator, wgrid_diagonal, wgrid_norm.
  if nargin == 1 && ~is_function_handle(forward)
    operator = wgrid_operator('node', wgrid_node.of_operand(forward, 'M'));
    return
  end
  wgrid_internal.require(nargin, {'forward', 'adjoint', 'size'});
  check_handle(forward, 'forward');
  check_handle(adjoint, 'adjoint');
  shapes = shapes_of(sides);
  node = wgrid_node.make('linear', shapes{:}, 'forward', forward, 'adjoint', adjoint, ...
                         'is_adjoint', false);
  operator = wgrid_operator('node', node);
end

function check_handle(value, name)
  if ~is_function_handle(value)
    error('wgrid:type', 'wgrid: %s is of class %s; it must be a function handle', name, ...
          class(value));
  end
end

function shapes = shapes_of(sides)
  shapes = sides;
  if isnumeric(sides)
    shapes = num2cell(sides);
  end
  if ~iscell(shapes) || numel(shapes) ~= 2 || ~all(cellfun(@is_shape, shapes))
    error('wgrid:value', ['wgrid: size must be [m, n], the whole numbers of rows and columns, ' ...
                          'or a cell of the sizes of the result and of the input']);
  end
  shapes = cellfun(@(shape) full(double(shape(:).')), shapes, 'UniformOutput', false);
end

function answer = is_shape(shape)
  answer = isnumeric(shape) && isreal(shape) && ~isempty(shape) && ...
           all(isfinite(shape(:)) & shape(:) >= 0 & shape(:) == round(shape(:)));
end

%!assert(full(wgrid_linear(@cumsum, @(y) flipud(cumsum(flipud(y))), [2, 2])'), [1, 1; 0, 1])
