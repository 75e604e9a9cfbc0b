function draw_picture(ax, picture, layout)
  % Draws a picture that the core has decided (see pictures/picture.h). `layout` is from
  % picture_layout; for points it may be empty, to leave the axes where they are.
  if isempty(picture.shades)
    draw_points(ax, picture.points);
  else
    picture = draw_image(ax, picture);
  end
  [x, y] = deal(picture.x.range, picture.y.range);
  directions = {'normal', 'reverse'};
  set(ax, 'xlim', sort(x), 'ylim', y, 'xdir', directions{1 + (x(1) > x(2))}, 'ydir', 'normal', ...
      'dataaspectratio', [abs(diff(x)) * picture.aspect / diff(y), 1, 1], 'layer', 'top');
  set_ruler(ax, 'x', picture.x);
  set_ruler(ax, 'y', picture.y);
  title(ax, drawable_text(ax, picture.title), 'interpreter', 'none');
  if ~isempty(picture.shades)
    bar = colorbar('peer', ax);
    set_ruler(bar, 'y', picture.bar);
    place(ax, layout.frame);
    place(bar, layout.bar);
  elseif ~isempty(layout)
    place(ax, layout.frame);
  end
end

function place(ax, position)
  units = get(ax, 'units');
  set(ax, 'units', 'normalized', 'positionconstraint', 'innerposition', 'position', position);
  set(ax, 'units', units);
end

function set_ruler(ax, name, ruler)
  set(ax, [name, 'tick'], ruler.ticks, [name, 'ticklabel'], strsplit(ruler.marks, newline()), ...
      'tickdir', 'out', 'box', 'off');
  set(get(ax, [name, 'label']), 'string', drawable_text(ax, ruler.label), 'interpreter', 'none');
end

function draw_points(ax, points)
  dot_size = 2 + (size(points, 1) <= 20000) + 3 * (size(points, 1) <= 2000);
  points = [points; NaN, NaN];  % gnuplot refuses an empty plot
  plot(ax, points(:, 1), points(:, 2), '.', 'markersize', dot_size, 'color', [31, 78, 140] / 255);
end

function picture = draw_image(ax, picture)
  cells = picture.shades.';
  cells = repmat(cells, 1 + (size(cells) == 1));  % image cannot size a lone pixel
  edges = [sort(picture.x.range(:)), picture.y.range(:)];
  middles = edges + [0.5; -0.5] * (diff(edges) ./ [size(cells, 2), size(cells, 1)]);
  if any(isnan(cells(:)))
    [cells, picture.bar] = with_blanks(cells, picture.bar, picture.colours);
  end
  image(middles(:, 1).', middles(:, 2).', cells, 'parent', ax, 'cdatamapping', 'scaled');
  set(ax, 'clim', picture.bar.range);
  colormap(ax, picture.colours);
  draw_line(ax, picture.graticule, [0.55, 0.55, 0.55], '-');
  draw_line(ax, picture.contours, 'w', '-');
  draw_line(ax, picture.negative_contours, 'w', '--');
  if ~isempty(picture.beam)
    patch(picture.beam(:, 1), picture.beam(:, 2), 'w', 'parent', ax, 'tag', 'beam');
  end
end

function [rgb, bar] = with_blanks(cells, bar, colours)
  % Toolkits give NaN the lowest colour, so use true ones. gnuplot needs a bar from 0 to 1 for them.
  fraction = @(places) (places - bar.range(1)) / diff(bar.range);
  count = size(colours, 1);
  levels = min(max(1 + floor(fraction(cells) * count), 1), count);
  levels(isnan(cells)) = count + 1;
  colours(end + 1, :) = 1;
  rgb = reshape(colours(levels, :), [size(cells), 3]);
  bar.ticks = fraction(bar.ticks);
  bar.range = [0, 1];
end

function draw_line(ax, points, colour, style)
  if ~isempty(points)
    line(points(:, 1), points(:, 2), 'parent', ax, 'color', colour, 'linestyle', style);
  end
end
