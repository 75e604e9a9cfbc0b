function operator = loadobj(operator)
  % Called by `load`. Planning and errors wait for the first use, so that they cost no other
  % variable.
  if isstruct(operator)
    operator = wgrid_operator(operator);
    return
  end
  try
    operator = wgrid_operator('node', wgrid_node.of_operator(operator));
  catch
    return
  end
end
