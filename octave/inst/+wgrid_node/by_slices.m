function node = by_slices(arrays, names, make)
  % `arrays` are matrices, vectors or stacks of matrices. `make` is called once for each distinct
  % slice of them, and gives its node.
  counts = cellfun(@(array) prod([size(array)(3:end), 1]), arrays);
  slices = max([counts, 1]);
  wrong = find((counts ~= 1 & counts ~= slices) | cellfun(@ndims, arrays) > 3, 1);
  if ~isempty(wrong)
    error('wgrid:shape', 'wgrid: %s is %s; it must be one matrix, or a stack of %d', ...
          names{wrong}, wgrid_internal.size_text(size(arrays{wrong})), slices);
  end
  [seen, parts] = deal(cell(1, slices));
  for k = 1:slices
    layers = cellfun(@(array) wgrid_internal.layer_of(array, k), arrays, 'UniformOutput', false);
    same = find(cellfun(@(earlier) isequal(earlier, layers), seen(1:k - 1)), 1);
    if isempty(same)
      parts{k} = make(layers{:});
      seen{k} = layers;
    else
      parts{k} = parts{same};
    end
  end
  node = parts{1};
  if sum(~cellfun(@isempty, seen)) > 1
    node = wgrid_node.sliced(parts);
  end
end
