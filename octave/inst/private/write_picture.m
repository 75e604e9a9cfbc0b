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
  heading = 0.6 + 0.2 * sum(picture.title == newline());
  area = [0, 0.8, page - [0, 0.8 + heading]];
  draw_picture(axes('parent', window), picture, picture_layout(picture, area, page));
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
