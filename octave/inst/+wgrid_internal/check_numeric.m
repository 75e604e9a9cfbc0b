function check_numeric(value, name)
  if ~isnumeric(value) && ~islogical(value)
    error('wgrid:type', 'wgrid: %s is of class %s; it must be a numeric array', name, class(value));
  end
end
