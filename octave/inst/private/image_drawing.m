function draw = image_drawing(img, what)
  % A function that draws img.(what), or a plain matrix, into given axes.
  if isstruct(img)
    pixels = img.(what);
    check_pixels(pixels, ['img.', what]);
    [edges, unit] = sky_edges(img, what);
    names = struct('dirty', 'Jy per beam', 'psf', 'PSF');
    label = names.(what);
  else
    pixels = img;
    check_pixels(pixels, 'the matrix');
    edges = [0, size(pixels, 1); 0, size(pixels, 2)] + 0.5;
    unit = 'pixels';
    label = '';
  end
  pixels = double(full(thinned(thinned(pixels).')));  % now m by l, as imagesc wants
  draw = @(ax) draw_image(ax, pixels, edges, unit, label);
end

function check_pixels(pixels, name)
  if ~(isnumeric(pixels) || islogical(pixels)) || ~isreal(pixels)
    error('wgrid:type', 'wgrid: %s must be real and numeric', name);
  elseif isempty(pixels) || ~ismatrix(pixels)
    error('wgrid:shape', 'wgrid: %s must have two dimensions, and pixels in both', name);
  end
end

function [edges, unit] = sky_edges(img, what)
  % The least and greatest l, above those of m, in a unit that suits them.
  if ~all(isfield(img, {'l', 'm', 'pixsize'})) || ...
     ~isequal(size(img.(what)), [numel(img.l), numel(img.m)])
    error('wgrid:shape', ['wgrid: img.%s must have numel(img.l) x numel(img.m) pixels of ' ...
                          'img.pixsize, as from wgrid_image'], what);
  end
  edges = [img.l(1), img.l(end); img.m(1), img.m(end)] + img.pixsize(:) * [-0.5, 0.5];
  units = {'degrees', 'arcmin', 'arcsec', 'milliarcsec', 'microarcsec'};
  per_radian = 180 / pi * [1, 60, 3600, 3600e3, 3600e6];
  k = min([find(max(abs(edges(:))) * per_radian >= 1), numel(units)]);
  edges = edges * per_radian(k);
  unit = units{k};
end

function result = thinned(pixels)
  % No more columns than a figure can show. Each is the value of greatest size among its
  % neighbours, so that no point source is lost.
  most = 512;
  count = size(pixels, 2);
  result = pixels;
  if count > most
    bounds = round((0:most) * count / most);
    result = pixels(:, 1:most);
    for k = 1:most
      block = pixels(:, bounds(k) + 1:bounds(k + 1));
      [~, at] = max(abs(block), [], 2);
      result(:, k) = block(sub2ind(size(block), (1:size(block, 1)).', at));
    end
  end
end

function draw_image(ax, pixels, edges, unit, label)
  pixels = repmat(pixels, 1 + (size(pixels) == 1));  % imagesc cannot size a lone pixel
  centres = edges + diff(edges, 1, 2) ./ [size(pixels, 2); size(pixels, 1)] * [0.5, -0.5];
  imagesc(ax, centres(1, :), centres(2, :), pixels);
  set(ax, 'xdir', 'reverse', 'ydir', 'normal', 'xlim', edges(1, :), 'ylim', edges(2, :), ...
      'dataaspectratio', [1, 1, 1], 'tickdir', 'out');
  xlabel(ax, sprintf('l, to the east (%s)', unit));
  ylabel(ax, sprintf('m, to the north (%s)', unit));
  ylabel(colorbar('peer', ax), label);
end
