function values = as_floats(values)
  % Integers would round whatever they are multiplied with.
  if ~isfloat(values)
    values = double(values);
  end
end
