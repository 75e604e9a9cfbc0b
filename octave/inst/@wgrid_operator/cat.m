function operator = cat(dimension, varargin)
  if ~isequal(dimension, 1) && ~isequal(dimension, 2)
    error('wgrid:value', 'wgrid: operators are joined along dimension 1 or 2 only');
  end
  kinds = {'rows', 'columns'};
  operator = wgrid_node.concatenate(kinds{dimension}, varargin);
end
