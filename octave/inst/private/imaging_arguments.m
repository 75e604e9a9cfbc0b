function list = imaging_arguments(given)
  % npix, pixsize and option pairs. The first two may also be named, or left out as [].
  names = {'npix', 'pixsize'};
  field = {[], []};
  count = 0;
  while count < min(2, numel(given)) && ~ischar(given{count + 1}) && ~isstruct(given{count + 1})
    count = count + 1;
    field(count) = given(count);
  end
  pairs = wgrid_internal.option_pairs(given(count + 1:end));
  for k = 1:2
    at = 2 * find(strcmp(pairs(1:2:end), names{k}));
    if ~isempty(at)
      field(k) = pairs(at(end));
      pairs([at - 1, at]) = [];
    end
  end
  list = [field, pairs];
end
