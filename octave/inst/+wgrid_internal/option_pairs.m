function pairs = option_pairs(given)
  % A cell row of lower-case names and their values. Among the given pairs, a struct stands for
  % its fields.
  pairs = {};
  k = 1;
  while k <= numel(given)
    item = given{k};
    if isstruct(item) && isscalar(item)
      pairs = [pairs, reshape([lower(fieldnames(item)), struct2cell(item)].', 1, [])];
      k = k + 1;
    elseif ~ischar(item) || ~isrow(item)
      error('wgrid:option', ['wgrid: found a %d x %d %s in place of an option''s name; ' ...
                             'options are name, value pairs or one struct'], ...
            size(item, 1), size(item, 2), class(item));
    elseif k == numel(given)
      error('wgrid:option', 'wgrid: option "%s" has no value; give it one', item);
    else
      pairs = [pairs, {lower(item)}, given(k + 1)];
      k = k + 2;
    end
  end
end
