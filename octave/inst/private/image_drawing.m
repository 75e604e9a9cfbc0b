function draw = image_drawing(img, what)
  % A function that draws img.(what) into given axes.
  pixels = img.(what);
  if ~all(isfield(img, {'l', 'm', 'pixsize'})) || ~isnumeric(pixels) || ~isreal(pixels) || ...
     isempty(pixels) || ~isequal(size(pixels), [numel(img.l), numel(img.m)])
    error('wgrid:shape', ['wgrid: img.%s must be a real matrix of numel(img.l) x numel(img.m) ' ...
                          'pixels of img.pixsize, as from wgrid_image'], what);
  end
  edges = [img.l(1), img.l(end); img.m(1), img.m(end)] + img.pixsize(:) * [-0.5, 0.5];
  labels = struct('dirty', 'Jy per beam', 'psf', 'PSF');
  pixels = double(full(thinned(thinned(pixels).')));  % now m by l, as imagesc wants
  draw = @(ax) draw_image(ax, pixels, edges, labels.(what));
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

function draw_image(ax, pixels, edges, label)
  [per_radian, unit] = angle_unit(max(abs(edges(:))));
  edges = edges * per_radian;
  pixels = repmat(pixels, 1 + (size(pixels) == 1));  % imagesc cannot size a lone pixel
  centres = edges + diff(edges, 1, 2) ./ [size(pixels, 2); size(pixels, 1)] * [0.5, -0.5];
  imagesc(ax, centres(1, :), centres(2, :), pixels);
  set(ax, 'xdir', 'reverse', 'ydir', 'normal', 'xlim', edges(1, :), 'ylim', edges(2, :), ...
      'dataaspectratio', [1, 1, 1], 'tickdir', 'out');
  xlabel(ax, sprintf('l, to the east (%s)', unit));
  ylabel(ax, sprintf('m, to the north (%s)', unit));
  ylabel(colorbar('peer', ax), label);
end

function [per_radian, unit] = angle_unit(reach)
  units = {'degrees', 'arcmin', 'arcsec', 'milliarcsec', 'microarcsec'};
  scales = 180 / pi * [1, 60, 3600, 3600e3, 3600e6];
  k = min([find(reach * scales >= 1), numel(units)]);
  per_radian = scales(k);
  unit = units{k};
end
