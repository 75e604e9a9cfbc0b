function operator = vertcat(varargin)
  operator = wgrid_node.concatenate('rows', varargin);
end
