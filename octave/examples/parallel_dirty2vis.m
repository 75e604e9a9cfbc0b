function vis = parallel_dirty2vis(workers, uvw, freq, dirty, pixsize, options)
  % dirty2vis on several processes of the parallel package.
  jobs = parallel_parts(workers, uvw, freq, [rows(dirty), columns(dirty)], pixsize, options);
  work = @(job) dirty2vis(job.uvw, freq, dirty, pixsize, job.options);
  results = parcellfun(workers, work, jobs, 'UniformOutput', false);
  vis = zeros(rows(uvw), numel(freq), size(results{1}, 3), class(results{1}));
  for k = 1:numel(jobs)
    % A row that is cut between channels is in several parts, each 0 outside its range.
    vis(jobs{k}.rows, :, :) = vis(jobs{k}.rows, :, :) + results{k};
  end
end
