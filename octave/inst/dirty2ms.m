function ms = dirty2ms(uvw, freq, dirty, wgt, pixsize_x, pixsize_y, ~, ~, epsilon, ...
                       do_wstacking, varargin)
  % Do what dirty2vis does, with the arguments of the paper's appendix B.
  %
  %   ms = dirty2ms(uvw, freq, dirty, wgt, pixsize_x, pixsize_y, nu, nv, ...
  %                 epsilon, do_wstacking, nthreads, verbosity, mask)
  %
  % The class of dirty sets the precision. do_wstacking is the option do_wgridding.
  % nu and nv are ignored. Give [] for an absent argument; the last three may be
  % left out. The paper is Arras et al. 2021, A&A 646, A58.
  %
  % Example:
  %   ms = dirty2ms([100, 20, 5; -30, 80, 12], 1.4e9, eye(64), [], 1e-4, 1e-4, ...
  %                 0, 0, 1e-6, true, 0, 0, [])
  %
  % See also: ms2dirty, dirty2vis, wgrid_operator.
  wgrid_internal.require(nargin, {'uvw', 'freq', 'dirty', 'wgt', 'pixsize_x', 'pixsize_y', ...
                                  'nu', 'nv', 'epsilon', 'do_wstacking'});
  options = paper_options(wgt, epsilon, do_wstacking, varargin);
  try
    ms = dirty2vis(uvw, freq, dirty, axis_pair('pixsize', pixsize_x, pixsize_y), options{:});
  catch failure
    rethrow_renamed(failure, {'do_wgridding'}, {'do_wstacking'});
  end
end

%!assert(abs(dirty2ms([0, 0, 0], 1e9, ones(4, 5), 3, 1e-3, 1e-3, 0, 0, 1e-8, false) - 60) < 1e-6)
