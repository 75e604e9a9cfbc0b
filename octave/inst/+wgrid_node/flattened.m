function parts = flattened(nodes, kind)
  % The parts of those nodes that are of `kind`, and the other nodes themselves.
  parts = {};
  for k = 1:numel(nodes)
    if strcmp(nodes{k}.kind, kind)
      parts = [parts, nodes{k}.parts];
    else
      parts = [parts, nodes(k)];
    end
  end
end
