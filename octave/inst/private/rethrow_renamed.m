function rethrow_renamed(failure, old_names, new_names)
  % Raises an error again, with the argument that it is about called as the user knows it.
  for k = 1:numel(old_names)
    start = ['wgrid: ', old_names{k}];
    if strncmp(failure.message, start, numel(start))
      error(failure.identifier, 'wgrid: %s%s', new_names{k}, failure.message(numel(start) + 1:end));
    end
  end
  rethrow(failure);
end
