function node = of_observation(obs, npix, pixsize, given)
  % The operator that models obs.vis from Jy per pixel.
  if ~isscalar(obs) || ~all(isfield(obs, {'uvw', 'freq'}))
    error('wgrid:type', 'wgrid: obs must be one observation, a struct with uvw and freq');
  end
  problem = wgrid_internal.new_problem(obs.uvw, obs.freq, npix, pixsize, ...
                                       [{'divide_by_n', false}, given]);
  arrays = {field_of(obs, 'mask'), field_of(problem.options, 'mask'), ...
            field_of(problem.options, 'wgt')};
  node = wgrid_node.by_slices(arrays, {'obs.mask', 'mask', 'wgt'}, ...
                              @(flags, mask, wgt) planned_slice(problem, flags, mask, wgt));
end

function value = field_of(record, name)
  value = [];
  if isfield(record, name)
    value = record.(name);
  end
end

function node = planned_slice(problem, flags, mask, wgt)
  problem.options.wgt = wgt;
  problem.options.mask = both_masks(flags, mask, [rows(problem.uvw), numel(problem.freq)]);
  node = wgrid_node.planned(problem);
end

function mask = both_masks(flags, mask, shape)
  % Active where both are. What is wrong with the mask is left for the plan to refuse.
  if isequal(mask, [])
    mask = flags;
  elseif ~isempty(flags) && (isnumeric(mask) || islogical(mask)) && all(isfinite(mask(:)))
    [flags, fits] = oriented(flags, shape);
    [turned, fits(2)] = oriented(mask, shape);
    if all(fits)
      mask = full(flags) & full(turned);
    end
  end
end

function [mask, fits] = oriented(mask, shape)
  % As rows x channels, a column for the rows, or a row for the channels.
  shapes = [shape; shape(1), 1; 1, shape(2)];
  first = find(prod(shapes, 2) == numel(mask), 1);
  fits = isequal(size(mask), shape) || (isvector(mask) && ~isempty(first));
  if fits
    mask = reshape(mask, shapes(first, :));
  end
end
