function operator = horzcat(varargin)
  operator = wgrid_node.concatenate('columns', varargin);
end
