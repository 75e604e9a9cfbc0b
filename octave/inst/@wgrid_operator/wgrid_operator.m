function operator = wgrid_operator(uvw, freq, npix, pixsize, varargin)
  % Plan the wide-field measurement operator once, for many applications.
  %
  %   A = wgrid_operator(uvw, freq, npix, pixsize, name, value, ...)
  %   A = wgrid_operator(saved)
  %
  % uvw is rows x 3, in metres, and freq is a vector, in Hz. npix and pixsize
  % (radians) are one number or two. With (u, v, w) = uvw(r, :) * freq(c) / 299792458,
  % the operator takes a real nx x ny image to rows x channels visibilities:
  %
  %   vis(r, c) = wgt(r, c) * sum over i, j of
  %               image(i, j) / n * exp(-2i * pi * (u * l + v * m - w * (n - 1)))
  %   l = center(1) + (i - 1 - floor(nx / 2)) * pixsize(1)
  %   m = center(2) + (j - 1 - floor(ny / 2)) * pixsize(2)
  %   n = sqrt(1 - l^2 - m^2)
  %
  % Apply it with wgrid_forward, wgrid_adjoint and wgrid_normal, or as a matrix of
  % size (rows * channels) x (nx * ny): A * x and A' * y take the shaped array or
  % its (:) column, and return a column. A' is the exact transpose under the real
  % part of the inner product, and A' * A * x is wgrid_normal(A, x(:)). Later
  % changes to the arguments do not affect A. Copies share one plan, which is freed
  % with the last of them.
  %
  % Options are name, value pairs or a struct, in any letter case. [] is the default.
  %
  %   epsilon       relative rms error, from 0.1 down to 2e-13 in double (default
  %                 1e-6) or 1e-5 in single (default 1e-4)
  %   wgt           rows x channels, or one per row. It multiplies in both
  %                 directions, so pass square roots for weighted least squares
  %   mask          rows x channels. Where mask or wgt is 0 a sample is not read,
  %                 and the forward result is 0
  %   do_wgridding  true. False: w is 0 and n is 1
  %   divide_by_n   true. False: no 1 / n
  %   center        [0, 0]: direction cosines of the central pixel, for facets
  %   flip_u, flip_v, flip_w
  %                 false. True: negate that column of uvw. UVFITS data as stored
  %                 need flip_u and flip_v; the textbook sign needs flip_w
  %   w_range       [0, Inf]: only samples with low <= |w| < high, in wavelengths
  %   precision     'double' or 'single': of the arithmetic and the results
  %   method        'gridding', or 'direct' for the exact sum
  %   kernel        'optimal', or 'es' for the paper's modified ES kernel
  %   sigma         [least, greatest] oversampling; by default the planner's choice
  %   nthreads      0: all that the process may use
  %   max_memory    bytes of working memory; by default the planner's choice
  %   verbosity     0; 1 prints the plan and the stage times; 2 prints more
  %   progress      a bar once a call has run for two seconds; on when interactive
  %   warnings      true: warn of likely slips, such as frequencies in MHz.
  %                 warning('off', 'wgrid:warning') silences them all
  %
  % Errors have the identifier wgrid:shape, wgrid:type, wgrid:value, wgrid:option,
  % wgrid:memory, wgrid:limit, wgrid:file or wgrid:unavailable.
  %
  % save and load keep an operator, which plans again at its first use.
  % saved = saveobj(A) is the struct that they store, and wgrid_operator(saved)
  % turns it back. Its fields are format ('wgrid_operator'), version (1), uvw, freq,
  % npix, pixsize, options (a struct of those given) and form ('forward' for A,
  % 'adjoint' for A', 'normal' for A' * A). With -hdf5, from which Octave 7 can load
  % no object, save this struct.
  %
  % Example:
  %   obs = wgrid_simulate('times', 8);
  %   A = wgrid_operator(obs.uvw, obs.freq, 32, 5e-3);
  %   sky = rand(32);
  %   y = A * sky;
  %   [x, flag] = pcg(@(x) A' * (A * x), A' * y, 1e-6, 100);
  %   relative_error = norm(x - sky(:)) / norm(sky(:))
  %
  % See also: wgrid_forward, wgrid_adjoint, wgrid_normal, wgrid_info, vis2dirty.
  if nargin == 0  % `load` makes one to learn the fields
    fields = fields_of([], [], [], [], struct(), 'forward');
  elseif nargin == 1 && isstruct(uvw)
    saved = uvw;
    wgrid_internal.check_saved(saved);
    fields = fields_of(saved.uvw, saved.freq, saved.npix, saved.pixsize, saved.options, saved.form);
  else
    wgrid_internal.require(nargin, {'uvw', 'freq', 'npix', 'pixsize'});
    fields = fields_of(uvw, freq, npix, pixsize, option_struct(varargin), 'forward');
  end
  operator = class(fields, 'wgrid_operator');
  if nargin > 0
    wgrid_internal.plan_of(operator);
  end
end

function fields = fields_of(uvw, freq, npix, pixsize, options, form)
  fields = struct('format', 'wgrid_operator', 'version', 1, 'uvw', {uvw}, 'freq', {freq}, ...
                  'npix', {npix}, 'pixsize', {pixsize}, 'options', {options}, ...
                  'form', form, 'plan', wgrid_internal.new_plan());
end

function options = option_struct(given)
  % The last value of a name wins, but [] replaces nothing.
  options = struct();
  pairs = wgrid_internal.option_pairs(given);
  for k = 1:2:numel(pairs)
    if ~isfield(options, pairs{k}) || ~isequal(pairs{k + 1}, [])
      options.(pairs{k}) = pairs{k + 1};
    end
  end
end

%!test
%! A = wgrid_operator(100 * rand(20, 3), [1e8, 2e8], [6, 5], 1e-2);
%! x = rand(30, 1);
%! y = complex(rand(40, 1), rand(40, 1));
%! assert(size(A), [40, 30]);
%! assert(real(y' * (A * x)), (A' * y)' * x, 1e-11);
%!error <did you mean "epsilon"> wgrid_operator([1, 2, 3], 1e9, 8, 1e-3, 'epsilom', 1e-3)
