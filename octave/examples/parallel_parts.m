function jobs = parallel_parts(workers, uvw, freq, npix, pixsize, options)
  % A cell of one struct for each part that has rows: `rows`, and its own `uvw` and `options`.
  % `options` is a struct of the operator's options, and perhaps `split`.
  parts = wgrid_partition(uvw, freq, npix, pixsize, workers, options);
  options = rmfield(options, intersect(fieldnames(options), {'split'}));
  if ~isfield(options, 'nthreads')
    options.nthreads = max(1, floor(nproc() / workers));
  end
  jobs = {};
  for p = 1:workers
    job.rows = find(parts.first <= p & p <= parts.last);
    job.uvw = uvw(job.rows, :);
    job.options = options;
    job.options.w_range = parts.w_range(p, :);
    for name = reshape(intersect(fieldnames(options), {'wgt', 'mask', 'beam_rows'}), 1, [])
      job.options.(name{1}) = take_rows(name{1}, options.(name{1}), job.rows, rows(uvw), freq);
    end
    % An operator with no active sample keeps one part, which gives the results their sizes.
    if ~isempty(job.rows) || (p == workers && isempty(jobs))
      jobs{end + 1} = job;
    end
  end
end

function part = take_rows(name, values, own, count, freq)
  if isempty(values)
    part = [];
  elseif ~strcmp(name, 'beam_rows') && isvector(values) && numel(values) == numel(freq) && ...
      numel(values) ~= count
    % A value for each channel. A part with as many rows as channels would take it for the rows.
    part = values(:).';
    if numel(own) == numel(freq)
      part = repmat(part, numel(own), 1);
    end
  else
    values = reshape(values, count, []);
    part = values(own, :);
  end
end
