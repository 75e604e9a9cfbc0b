function write_picture(picture, file)
  % Draws a picture in a figure of its own, and puts that in a file, whole or not at all.
  previous = get(0, 'currentfigure');
  state = [warning('off', 'Octave:gnuplot-graphics'), warning('off', 'Octave:missing-glyph')];
  drawn = [tempname(), '.', picture.format];  % print hands its file name to a shell
  window = figure('visible', 'off');
  restore = onCleanup(@() tidy(window, previous, state, drawn));
  page = [8, 7];  % inches
  resolution = 180;  % which gives the frame more dots than the core gives it cells
  set(window, 'paperunits', 'inches', 'papersize', page, 'paperposition', [0, 0, page], ...
      'position', [0, 0, 72 * page]);
  has_gnuplot = exist('OCTAVE_VERSION', 'builtin') && ...
                any(strcmp(available_graphics_toolkits(), 'gnuplot'));
  if has_gnuplot  % the only toolkit that always prints a hidden figure
    graphics_toolkit(window, 'gnuplot');
  end
  ax = axes('parent', window);
  lay_out(ax, draw_picture(ax, picture), picture, page);
  try
    if has_gnuplot
      print_with_gnuplot(window, picture.format, resolution * page, drawn);
    else
      device = ['-d', strrep(picture.format, 'jpg', 'jpeg')];
      print(window, device, sprintf('-r%d', resolution), drawn);
    end
  catch problem
    error('wgrid:file', 'wgrid: file "%s" cannot be written: %s', file, problem.message);
  end
  wgrid_mex('publish_picture', drawn, file);
end

function print_with_gnuplot(window, format, pixels, drawn)
  % Each terminal has its own idea of a point.
  switch format
    case 'png'
      enlarge(window, {'linewidth', 'markersize'}, 2.5);
      enlarge(window, {'fontsize'}, get(0, 'screenpixelsperinch') / 126);
      print(window, '-dpngcairo', sprintf('-S%d,%d', pixels), drawn);
    case 'jpg'
      print_with_gnuplot(window, 'png', pixels, drawn);
      imwrite(imread(drawn), drawn, 'jpg', 'quality', 95);
    case 'pdf'
      enlarge(window, {'fontsize'}, 1.45);
      print(window, '-dpdfcairo', drawn);
    otherwise
      print(window, '-dsvg', drawn);
  end
end

function enlarge(window, properties, factor)
  for name = properties
    parts = findall(window, '-property', name{1});
    sizes = arrayfun(@(part) factor * get(part, name{1}), parts);
    arrayfun(@(k) set(parts(k), name{1}, sizes(k)), 1:numel(parts));
  end
end

function lay_out(ax, bar, picture, page)
  % Centres the frame, with room for its marks and the bar. Lengths are in inches.
  left = marks_width(picture.y);
  right = 0.3 + ~isempty(bar) * (0.15 + marks_width(picture.bar));
  margins = [left, 0.8; right, 0.4 + 0.2 * (1 + sum(picture.title == newline()))];
  room = page - sum(margins);
  frame = min(room(1), room(2) / picture.aspect) * [1, picture.aspect];
  corner = margins(1, :) + (room - frame) / 2;
  set(ax, 'positionconstraint', 'innerposition', 'position', [corner, frame] ./ [page, page]);
  if ~isempty(bar)
    set(bar, 'position', [corner + [frame(1) + 0.16, 0], 0.2, frame(2)] ./ [page, page]);
  end
end

function width = marks_width(ruler)
  width = 0.6 + 0.085 * max(cellfun(@numel, strsplit(ruler.marks, newline())));
end

function tidy(window, previous, state, drawn)
  delete(window);
  if ~isempty(previous)
    set(0, 'currentfigure', previous);
  end
  warning(state);
  if exist(drawn, 'file')
    delete(drawn);
  end
end
