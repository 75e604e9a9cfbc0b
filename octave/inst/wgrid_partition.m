function parts = wgrid_partition(uvw, freq, npix, pixsize, count, varargin)
  % Divide an operator into parts of equal predicted cost, for several processes.
  %
  %   parts = wgrid_partition(uvw, freq, npix, pixsize, count, name, value, ...)
  %   parts = wgrid_partition(obs, npix, pixsize, count, name, value, ...)
  %
  % The samples are dealt out by w, so that each part also transforms only its own
  % w planes. count is from 1 to 65536. The options are those of wgrid_operator, and
  %
  %   split    'auto' (the default): whichever of these is predicted to be fastest
  %            'w': ranges of |w| in wavelengths, which cut rows between channels
  %            'whole_rows': ranges of |w| in metres
  %            'rows': consecutive rows, so every part transforms every plane
  %
  % With an observation, mask is by default true where any slice of obs.mask is.
  %
  % The result has the fields
  %
  %   split        the split that was made
  %   first, last  each row's first and last part; 0 for a row with no active sample
  %   w_range      count x 2, in wavelengths
  %   cost         each part's predicted seconds, for one direction on one thread
  %   memory       each part's predicted bytes of working memory
  %
  % Part p is the operator of the rows with first <= p & p <= last, planned with the
  % option w_range(p, :). Each active sample is active in exactly one part, so the
  % parts' results add up to the whole's, in both directions. A part may have no rows.
  %
  % A part takes its own rows of wgt, mask and beam_rows, and all of the other options.
  % A wgt or mask with a value for each channel passes whole, but must be repeated into
  % a matrix for a part that has as many rows as channels.
  %
  % Example:
  %   obs = wgrid_simulate('times', 8);
  %   parts = wgrid_partition(obs.uvw, obs.freq, 128, 4e-3, 3);
  %   dirty = 0;
  %   for p = 1:3
  %     own = parts.first <= p & p <= parts.last;
  %     dirty = dirty + vis2dirty(obs.uvw(own, :), obs.freq, obs.vis(own, :), ...
  %                               128, 4e-3, 'w_range', parts.w_range(p, :));
  %   end
  %   whole = vis2dirty(obs.uvw, obs.freq, obs.vis, 128, 4e-3);
  %   difference = norm(dirty - whole, 'fro') / norm(whole, 'fro')
  %
  % See also: wgrid_operator, vis2dirty.
  if nargin > 0 && isstruct(uvw) && isscalar(uvw) && all(isfield(uvw, {'uvw', 'freq'}))
    wgrid_internal.require(nargin, {'obs', 'npix', 'pixsize', 'count'});
    if nargin > 4
      varargin = [{count}, varargin];
    end
    pairs = wgrid_internal.option_pairs(varargin);
    if isfield(uvw, 'mask') && ~any(strcmp(pairs(1:2:end), 'mask'))
      pairs = [{'mask', any(uvw.mask, 3)}, pairs(:).'];
    end
    parts = wgrid_mex('partition', uvw.uvw, uvw.freq, freq, npix, pixsize, pairs{:});
    return
  end
  wgrid_internal.require(nargin, {'uvw', 'freq', 'npix', 'pixsize', 'count'});
  pairs = wgrid_internal.option_pairs(varargin);
  parts = wgrid_mex('partition', uvw, freq, npix, pixsize, count, pairs{:});
end

%!test
%! parts = wgrid_partition(ones(4, 3), 1e9, 8, 1e-3, 2, 'split', 'rows');
%! assert([parts.first, parts.last], [1, 1; 1, 1; 2, 2; 2, 2]);
