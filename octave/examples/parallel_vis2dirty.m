function dirty = parallel_vis2dirty(workers, uvw, freq, vis, npix, pixsize, options)
  % vis2dirty on several processes of the parallel package. Each gets only its own rows.
  jobs = parallel_parts(workers, uvw, freq, npix, pixsize, options);
  own_vis = cellfun(@(job) vis(job.rows, :, :), jobs, 'UniformOutput', false);
  work = @(job, own) vis2dirty(job.uvw, freq, own, npix, pixsize, job.options);
  dirty = 0;
  for image = parcellfun(workers, work, jobs, own_vis, 'UniformOutput', false)
    dirty = dirty + image{1};
  end
end
