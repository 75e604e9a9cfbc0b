function dirty = parallel_vis2dirty(workers, uvw, freq, vis, npix, pixsize, options)
  % vis2dirty on several processes of the parallel package. Each gets only its own rows.
  jobs = parallel_parts(workers, uvw, freq, npix, pixsize, options);
  shares = cellfun(@(job) vis(job.rows, :), jobs, 'UniformOutput', false);
  work = @(job, share) vis2dirty(job.uvw, freq, share, npix, pixsize, job.options);
  dirty = zeros(npix(1), npix(end));
  for image = parcellfun(workers, work, jobs, shares, 'UniformOutput', false)
    dirty = dirty + image{1};
  end
end
