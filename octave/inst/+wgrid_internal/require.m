function require(given, names)
  % Raises an error if fewer arguments were given than there are names.
  if given < numel(names)
    error('wgrid:type', 'wgrid: %s is missing; the arguments start with %s', ...
          names{given + 1}, strjoin(names, ', '));
  end
end
