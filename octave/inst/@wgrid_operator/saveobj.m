function saved = saveobj(operator)
  % saved = saveobj(A) is the struct that `save` stores, which `help wgrid_operator` describes.
  saved = struct(operator);
  saved = rmfield(saved, intersect(fieldnames(saved), {'plan'}));
end
