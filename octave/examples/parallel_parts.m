function jobs = parallel_parts(workers, uvw, freq, npix, pixsize, options)
  % A cell of one struct for each part that has rows: `rows`, and its own `uvw` and `options`.
  % `options` is a struct. Its wgt and mask, if any, have a row for each row of uvw.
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
    for name = reshape(intersect(fieldnames(options), {'wgt', 'mask'}), 1, [])
      job.options.(name{1}) = options.(name{1})(job.rows, :);
    end
    if ~isempty(job.rows)
      jobs{end + 1} = job;
    end
  end
end
