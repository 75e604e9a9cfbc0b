function text = size_text(dims)
  text = [sprintf('%d', dims(1)), sprintf(repmat(' x %d', 1, numel(dims) - 1), dims(2:end))];
end
