function matrix = dense_operator(uvw, freq, npix, pixsize, varargin)
  % The operator as a (rows * channels) x (nx * ny * k) matrix, straight from its definition.
  option = struct('wgt', 1, 'mask', 1, 'center', [0, 0], 'do_wgridding', true, ...
                  'divide_by_n', true, 'flip_u', false, 'flip_v', false, 'flip_w', false, ...
                  'spectrum', ones(numel(freq), 1), 'beams', [], 'beam_rows', 1, ...
                  'beam_channels', 1, 'dish', [], 'pointing', [0, 0]);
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
  shape = [size(uvw, 1), numel(freq)];
  weights = per_sample(option.wgt, shape) .* (per_sample(option.mask, shape) ~= 0);
  matrix = weights(:) .* exp(-2i * pi * wavelengths * [l, m, radius2 ./ (1 + n)].');
  matrix = matrix .* (is_sky ./ n.^option.divide_by_n).';
  matrix = with_terms(matrix, option, shape, freq, l, m);
end

function values = per_sample(values, shape)
  if isvector(values) && numel(values) == shape(1)
    values = values(:);
  elseif isvector(values) && numel(values) == shape(2)
    values = values(:).';
  end
  values = values .* ones(shape);
end

function matrix = with_terms(matrix, option, shape, freq, l, m)
  [row, channel] = ndgrid(1:shape(1), 1:shape(2));
  if ~isempty(option.beams)
    beams = reshape(option.beams, numel(l), []);
    by_row = option.beam_rows .* ones(shape(1), columns(beams));
    by_channel = option.beam_channels .* ones(shape(2), columns(beams));
    matrix = matrix .* ((by_row(row, :) .* by_channel(channel, :)) * beams.');
  end
  if ~isempty(option.dish)
    towards = [option.pointing, sqrt(1 - sumsq(option.pointing))];
    chord = sqrt(sumsq([l, m, sqrt(1 - l.^2 - m.^2)] - towards, 2));
    x = max(1e-100, pi * option.dish * freq(:) / 299792458 * sin(2 * asin(chord.' / 2)));
    matrix = matrix .* (2 * besselj(1, x(channel, :)) ./ x(channel, :)).^2;
  end
  matrix = kron(option.spectrum(channel, :), ones(1, numel(l))) .* ...
           repmat(matrix, 1, columns(option.spectrum));
end
