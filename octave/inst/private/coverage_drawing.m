function draw = coverage_drawing(obs)
  % A function that draws the uv coverage into given axes. Samples are gathered into cells too
  % small to see, so the picture has a bounded number of points however large the observation.
  half = 300;  % cells from the centre to the edge
  if ~isnumeric(obs.uvw) || size(obs.uvw, 2) ~= 3 || ~isnumeric(obs.freq)
    error('wgrid:shape', 'wgrid: obs.uvw must be rows x 3 numbers, and obs.freq a vector');
  end
  rows = size(obs.uvw, 1);
  step = ceil(2^20 / max(1, numel(obs.freq)));
  blocks = arrayfun(@(first) first:min(rows, first + step - 1), 1:step:rows, ...
                    'UniformOutput', false);
  reach = max([0, cellfun(@(block) max([0; abs(active_uv(obs, block))]), blocks)]);
  reach = reach + (reach == 0);
  occupied = false(2 * half + 1);
  for block = blocks
    cells = round(active_uv(obs, block{1}) * half / reach) + (half + 1) * (1 + 1i);
    occupied(sub2ind(size(occupied), real(cells), imag(cells))) = true;
  end
  [u, v] = find(occupied | rot90(occupied, 2));
  draw = @(ax) draw_points(ax, ([u, v] - half - 1) * reach / half, reach);
end

function uv = active_uv(obs, block)
  % u + i v, in wavelengths, of the unflagged samples in some rows.
  metres = double(obs.uvw(block, 1:2));
  uv = complex(metres(:, 1), metres(:, 2)) * (double(obs.freq(:).') / 299792458);
  is_active = isfinite(uv) & is_set(obs, 'mask', block) & is_set(obs, 'wgt', block);
  uv = reshape(uv(is_active), [], 1);
end

function result = is_set(obs, name, block)
  result = true;
  if isfield(obs, name) && ~isempty(obs.(name))
    values = obs.(name);
    rows = size(obs.uvw, 1);
    is_whole = numel(values) == rows * numel(obs.freq);
    if ~(isvector(values) && (is_whole || numel(values) == rows)) && ...
       ~(is_whole && size(values, 1) == rows)
      error('wgrid:shape', 'wgrid: obs.%s is %d x %d; it must be %d x %d (rows x channels)', ...
            name, size(values, 1), size(values, 2), rows, numel(obs.freq));
    end
    values = reshape(values, rows, []);
    result = full(values(block, :) ~= 0);
  end
end

function draw_points(ax, points, reach)
  units = {'', 'thousands of ', 'millions of ', 'billions of '};
  power = min(max(floor(log10(reach) / 3), 0), 3);
  points = points / 1000^power;
  limits = [-1.05, 1.05] * reach / 1000^power;
  dot_size = 2 + 4 * (size(points, 1) < 5000);
  plot(ax, [points(:, 1); NaN], [points(:, 2); NaN], '.', 'markersize', dot_size);
  set(ax, 'xlim', limits, 'ylim', limits, 'xdir', 'reverse', 'dataaspectratio', [1, 1, 1]);
  xlabel(ax, sprintf('u, to the east (%swavelengths)', units{power + 1}));
  ylabel(ax, sprintf('v, to the north (%swavelengths)', units{power + 1}));
end
