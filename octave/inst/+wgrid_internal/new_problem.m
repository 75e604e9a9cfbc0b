function problem = new_problem(uvw, freq, npix, pixsize, given)
  % All that is needed to plan. Of the given options the last value of a name wins, but []
  % replaces nothing.
  options = struct();
  pairs = wgrid_internal.option_pairs(given);
  for k = 1:2:numel(pairs)
    if ~isfield(options, pairs{k}) || ~isequal(pairs{k + 1}, [])
      options.(pairs{k}) = pairs{k + 1};
    end
  end
  problem = struct('uvw', {uvw}, 'freq', {freq}, 'npix', {npix}, 'pixsize', {pixsize}, ...
                   'options', options, 'reweights', {{}});
end
