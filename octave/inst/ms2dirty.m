function dirty = ms2dirty(uvw, freq, ms, wgt, npix_x, npix_y, pixsize_x, pixsize_y, ~, ~, ...
                          epsilon, do_wstacking, varargin)
  % Do what vis2dirty does, with the arguments of the paper's appendix B.
  %
  %   dirty = ms2dirty(uvw, freq, ms, wgt, npix_x, npix_y, pixsize_x, pixsize_y, ...
  %                    nu, nv, epsilon, do_wstacking, nthreads, verbosity, mask)
  %
  % ms holds the visibilities, and its class sets the precision. do_wstacking is the
  % option do_wgridding. nu and nv are ignored. Give [] for an absent argument; the
  % last three may be left out. The paper is Arras et al. 2021, A&A 646, A58.
  %
  % Example:
  %   obs = wgrid_simulate('times', 8);
  %   dirty = ms2dirty(obs.uvw, obs.freq, obs.vis, obs.wgt, 128, 96, 1e-3, 1e-3, ...
  %                    0, 0, 1e-6, true, 0, 0, []);
  %   size(dirty)
  %
  % See also: dirty2ms, vis2dirty, wgrid_operator.
  wgrid_internal.require(nargin, {'uvw', 'freq', 'ms', 'wgt', 'npix_x', 'npix_y', 'pixsize_x', ...
                                  'pixsize_y', 'nu', 'nv', 'epsilon', 'do_wstacking'});
  options = paper_options(wgt, epsilon, do_wstacking, varargin);
  try
    dirty = vis2dirty(uvw, freq, ms, axis_pair('npix', npix_x, npix_y), ...
                      axis_pair('pixsize', pixsize_x, pixsize_y), options{:});
  catch failure
    rethrow_renamed(failure, {'vis', 'do_wgridding'}, {'ms', 'do_wstacking'});
  end
end

%!assert(ms2dirty([0, 0, 0], 1e9, 2, 3, 4, 5, 1e-3, 1e-3, 0, 0, 1e-8, false), 6 * ones(4, 5), 1e-6)
