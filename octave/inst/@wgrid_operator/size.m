function varargout = size(operator, varargin)
  % size(A) is [rows * channels, nx * ny], as for a matrix. `whos` calls this, so it needs
  % no plan.
  shape = [wgrid_node.sides(wgrid_node.of_operator(operator)), 1];
  dimensions = [varargin{:}];
  if nargin == 1
    dimensions = 1:max(2, nargout);
  end
  lengths = shape(min(dimensions, 3));
  if nargout <= 1
    varargout = {lengths};
  else
    varargout = num2cell(lengths);
  end
end
