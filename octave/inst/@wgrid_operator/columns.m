function count = columns(operator)
  count = size(operator, 2);
end
