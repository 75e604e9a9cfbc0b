function file = home_expanded(file)
  % A leading ~/ is the home folder, as elsewhere in Octave. Any other ~ is part of the name.
  if ischar(file) && isrow(file) && strncmp(file, '~/', 2) && ~isempty(getenv('HOME'))
    file = [getenv('HOME'), file(2:end)];
  end
end
