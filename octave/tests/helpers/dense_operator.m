function matrix = dense_operator(uvw, freq, npix, pixsize, varargin)
  % The operator as a (rows * channels) x (nx * ny) matrix, straight from its definition.
  option = struct('wgt', 1, 'mask', 1, 'center', [0, 0], 'do_wgridding', true, ...
                  'divide_by_n', true, 'flip_u', false, 'flip_v', false, 'flip_w', false);
  for k = 1:2:numel(varargin)
    option.(varargin{k}) = varargin{k + 1};
  end
  npix = npix .* [1, 1];
  pixsize = pixsize .* [1, 1];
  [i, j] = ndgrid(0:npix(1) - 1, 0:npix(2) - 1);
  l = option.center(1) + (i(:) - floor(npix(1) / 2)) * pixsize(1);
  m = option.center(2) + (j(:) - floor(npix(2) / 2)) * pixsize(2);
  radius2 = (l.^2 + m.^2) * option.do_wgridding;
  is_sky = radius2 < 1;
  radius2(~is_sky) = 0;
  n = sqrt(1 - radius2);
  signs = 1 - 2 * [option.flip_u, option.flip_v, option.flip_w];
  wavelengths = kron(freq(:) / 299792458, uvw .* signs);
  weights = option.wgt .* (option.mask ~= 0) .* ones(size(uvw, 1), numel(freq));
  matrix = weights(:) .* exp(-2i * pi * wavelengths * [l, m, radius2 ./ (1 + n)].');
  matrix = matrix .* (is_sky ./ n.^option.divide_by_n).';
end
