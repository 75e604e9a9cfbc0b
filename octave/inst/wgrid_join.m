function obs = wgrid_join(varargin)
  % Make one observation of the rows of several.
  %
  %   obs = wgrid_join(a, b, ..., name, value, ...)
  %
  % The rows follow one another. Equal frequencies share a channel; those that differ
  % follow one another, and a row is flagged outside its own. The observations must
  % have the same Stokes parameters and one phase centre, which wgrid_rephase gives
  % them. Antennas keep their numbers. The options are nthreads and progress, as for
  % wgrid_operator.
  %
  % Example:
  %   low = wgrid_simulate('band', [100e6, 120e6], 'times', 8);
  %   high = wgrid_simulate('band', [180e6, 200e6], 'times', 8);
  %   both = wgrid_join(low, high);
  %   size(both.vis)
  %
  % See also: wgrid_rephase, wgrid_select.
  is_option = @(x) ischar(x) || (isstruct(x) && ~any(isfield(x, {'uvw', 'freq', 'vis'})));
  count = find([cellfun(is_option, varargin), true], 1) - 1;
  pairs = wgrid_internal.option_pairs(varargin(count + 1:end));
  obs = wgrid_mex('join', varargin{1:count}, pairs{:});
end

%!error <wgrid_rephase> wgrid_join(wgrid_simulate('times', 1), wgrid_simulate('times', 1, 'ra', 1))
