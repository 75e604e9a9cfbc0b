function make_plan(id, problem)
  % Plans a problem, and gives it each of its later weights in turn.
  check_dimensions(problem);
  pairs = wgrid_internal.option_pairs({problem.options});
  stages = cellfun(@(~) wgrid_internal.new_plan(), problem.reweights, 'UniformOutput', false);
  ids = [cellfun(@(stage) stage.id, stages), id];
  wgrid_mex('plan', ids(1), problem.uvw, problem.freq, problem.npix, problem.pixsize, pairs{:});
  for k = 1:numel(problem.reweights)
    wgrid_mex('reweight', ids(k + 1), ids(k), problem.reweights{k});
  end
end

function check_dimensions(problem)
  % The core sees further dimensions folded into the columns, and cannot check them.
  for name = fieldnames(problem.options).'
    value = problem.options.(name{1});
    if strcmp(name{1}, 'beams')
      check_beams(value, problem.npix);
    elseif ndims(value) > 2
      error('wgrid:shape', 'wgrid: %s is %s; it may have two dimensions at most', name{1}, ...
            wgrid_internal.size_text(size(value)));
    end
  end
end

function check_beams(beams, npix)
  if (isnumeric(beams) || islogical(beams)) && ~isequal(beams, []) && isnumeric(npix) && ...
     any(numel(npix) == [1, 2]) && all(npix >= 1)
    wgrid_internal.count_slices(size(beams), 'beams', double(npix(:).') .* [1, 1], true);
  end
end
