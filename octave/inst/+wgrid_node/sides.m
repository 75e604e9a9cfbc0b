function counts = sides(node)
  % The rows and columns of a node's matrix.
  counts = [prod(node.output), prod(node.input)];
end
