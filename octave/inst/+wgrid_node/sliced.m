function node = sliced(parts)
  node = wgrid_node.make('slices', parts{1}.output, parts{1}.input, 'parts', parts);
end
