function count = rows(operator)
  count = size(operator, 1);
end
