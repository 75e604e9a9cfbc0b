function saved = saveobj(operator)
  % saved = saveobj(A) is the struct that `save` stores, which `help wgrid_operator` describes.

  % Octave takes only the names from this struct, and the values from the object by their places.
  % So it must be the object's first fields, or `save` crashes.
  saved = struct(operator);
  if isfield(saved, 'node')
    saved = rmfield(saved, 'node');
  end
end
