function array = layer_of(array, k)
  % Slice k of a stack of matrices. One matrix stands for every slice.
  if size(array, 3) > 1
    array = array(:, :, k);
  end
end
