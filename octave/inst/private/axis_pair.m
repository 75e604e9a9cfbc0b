function pair = axis_pair(name, x, y)
  % The arguments <name>_x and <name>_y, side by side.
  if ~isnumeric(x) || ~isscalar(x) || ~isnumeric(y) || ~isscalar(y)
    error('wgrid:type', 'wgrid: %s_x and %s_y must be one number each', name, name);
  end
  pair = [double(x), double(y)];
end
