function slices = count_slices(dims, name, shape, takes_columns)
  % The slices in an array of size `dims`: those of a stack of `shape`, or else its columns.
  slices = count_stacked(dims, shape);
  if isempty(slices) && is_one_slice(dims, shape)
    slices = 1;
  end
  if isempty(slices) && numel(shape) == 3 && shape(3) == 1  % a spectrum of one column
    slices = count_stacked(dims, shape(1:2));
  end
  if isempty(slices) && takes_columns
    slices = count_stacked(dims, prod(shape));
  end
  if isempty(slices)
    refuse(dims, name, shape);
  end
end

function slices = count_stacked(dims, shape)
  % How many arrays of `shape` lie along one more dimension; [] if it is no such stack.
  rank = numel(shape);
  dims(end + 1:rank + 1) = 1;
  slices = [];
  if numel(dims) == rank + 1 && all(dims(1:rank) == shape)
    slices = dims(end);
  end
end

function answer = is_one_slice(dims, shape)
  % One slice may come as a row or a column, and a plain column as any array of its length.
  is_line = numel(dims) == 2 && (any(dims == 1) || all(dims == 0));
  answer = prod(dims) == prod(shape) && (is_line || isscalar(shape));
end

function refuse(dims, name, shape)
  axes = struct('x', '', 'vis', ' (rows x channels)', 'image', ' (npix)', 'beams', ' (npix)');
  if numel(shape) > 2
    axes.image = ' (npix x terms)';
  end
  if isscalar(shape)
    wanted = sprintf('have %d rows', shape);
    is_transposed = dims(2) == shape;
  else
    wanted = ['be ', wgrid_internal.size_text(shape), axes.(name), ', or a stack of those'];
    is_transposed = all(dims([2, 1]) == shape(1:2)) && dims(1) ~= dims(2);
  end
  error('wgrid:shape', 'wgrid: %s is %s; it must %s%s', name, wgrid_internal.size_text(dims), ...
        wanted, repmat(': transpose it', 1, is_transposed));
end
