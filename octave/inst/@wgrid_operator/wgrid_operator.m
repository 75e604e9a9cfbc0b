function operator = wgrid_operator(uvw, freq, npix, pixsize, varargin)
  % Plan the wide-field measurement operator once, for many applications.
  %
  %   A = wgrid_operator(uvw, freq, npix, pixsize, name, value, ...)
  %   A = wgrid_operator(obs, npix, pixsize, name, value, ...)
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
  % Options are name, value pairs or a struct, in any letter case; [] is the default.
  % `help wgrid_options` lists them: weights, masks, spectra, beams and accuracy.
  %
  % With an observation, A models obs.vis from Jy per pixel: it has the flags of obs,
  % no weights and no 1 / n. If the flags, or a wgt of rows x channels x s, differ
  % among the s Stokes slices, A has a plan for each and takes only stacks of s.
  %
  % Apply A with wgrid_forward, wgrid_adjoint and wgrid_normal, or as a matrix of
  % size (rows * channels) x (nx * ny). Later changes to the arguments do not affect
  % it. Copies share one plan, which is freed with the last of them.
  %
  %   A * x                 x is an array, a stack or columns; a column for each
  %   A', A.', conj(A)      A' is the exact transpose under real(a' * b)
  %   A' * A                wgrid_normal, wherever it stands
  %   2 * A, A / 2, -A, A + B, A - B, A * B, [A; B], [A, B]
  %                         operators again, which compute nothing until applied.
  %                         B may be a matrix, but write A * wgrid_linear(M)
  %   size(A), norm(A)      the norm is wgrid_norm(A)
  %   full(A)               M, of up to 2^26 entries. For real images, A' * y is
  %                         real(M' * y)
  %
  % Errors have the identifier wgrid:shape, wgrid:type, wgrid:value, wgrid:option,
  % wgrid:memory, wgrid:limit, wgrid:file or wgrid:unavailable.
  %
  % save and load keep an operator, which plans again at its first use.
  % saved = saveobj(A) is the struct that they store, and wgrid_operator(saved)
  % turns it back. Its fields are format ('wgrid_operator'), version (2), uvw, freq,
  % npix, pixsize, options (a struct of those given), reweights (a cell of later
  % weights) and form ('forward' for A, 'adjoint' for A', 'normal' for A' * A). The
  % form 'expression' has a tree, expression, and its plans' inputs, problems. With
  % -hdf5, from which Octave 7 can load no object, save this struct.
  %
  % Example:
  %   obs = wgrid_simulate('times', 8);
  %   A = wgrid_operator(obs.uvw, obs.freq, 32, 5e-3);
  %   sky = rand(32);
  %   y = A * sky;
  %   [x, flag] = pcg(@(x) A' * (A * x), A' * y, 1e-6, 100);
  %   relative_error = norm(x - sky(:)) / norm(sky(:))
  %
  % See also: wgrid_options, wgrid_forward, wgrid_adjoint, wgrid_normal, wgrid_info,
  % wgrid_reweight, wgrid_spectrum, wgrid_diagonal, wgrid_linear, vis2dirty.
  if nargin == 2 && strcmp(uvw, 'node') && isstruct(freq)  % from the algebra
    node = freq;
  elseif nargin == 0  % `load` makes one to learn the fields
    node = wgrid_node.of_plan(wgrid_internal.new_problem([], [], 0, [], {}), ...
                              wgrid_internal.new_plan(), 'forward');
  elseif isstruct(uvw) && nargin == 1 && ~isfield(uvw, 'vis')
    node = wgrid_node.of_saved(uvw);
    if strcmp(node.kind, 'plan')
      wgrid_internal.plan_of(node);
    end
  elseif isstruct(uvw) && isfield(uvw, 'uvw')
    wgrid_internal.require(nargin, {'obs', 'npix', 'pixsize'});
    if nargin > 3
      varargin = [{pixsize}, varargin];
    end
    node = wgrid_node.of_observation(uvw, freq, npix, varargin);
  else
    wgrid_internal.require(nargin, {'uvw', 'freq', 'npix', 'pixsize'});
    node = wgrid_node.planned(wgrid_internal.new_problem(uvw, freq, npix, pixsize, varargin));
  end
  fields = wgrid_node.to_saved(node);
  fields.node = node;
  operator = class(fields, 'wgrid_operator');
end

%!test
%! A = wgrid_operator(100 * rand(20, 3), [1e8, 2e8], [6, 5], 1e-2);
%! x = rand(30, 1);
%! y = complex(rand(40, 1), rand(40, 1));
%! assert(size(A), [40, 30]);
%! assert(real(y' * (A * x)), (A' * y)' * x, 1e-11);
%!error <did you mean "epsilon"> wgrid_operator([1, 2, 3], 1e9, 8, 1e-3, 'epsilom', 1e-3)
