function ax = show_picture(draw, text, file)
  % Draws into the current axes or, if `file` is text, into that PNG file alone.
  toolkits = {'matlab'};
  if exist('OCTAVE_VERSION', 'builtin')
    toolkits = available_graphics_toolkits();
  end
  if isempty(toolkits)
    error('wgrid:unavailable', ['wgrid: Octave has no graphics toolkit here; install gnuplot ' ...
                                '(gnuplot-nox on Debian) and start Octave again']);
  end
  if ischar(file)
    write_picture(draw, text, file, toolkits);
    ax = [];
  else
    hide_figure_without_display();
    ax = newplot();
    draw_titled(ax, draw, text);
  end
end

function hide_figure_without_display()
  % gnuplot would draw in characters. A notebook hides its figures already, and shows them itself.
  has_display = ispc() || ismac() || ~isempty([getenv('DISPLAY'), getenv('WAYLAND_DISPLAY')]);
  if ~has_display && isempty(get(0, 'currentfigure')) && ...
     strcmp(get(0, 'defaultfigurevisible'), 'on') && isempty(getenv('GNUTERM'))
    warning('wgrid:warning', ['wgrid: there is no display, so the figure is hidden; ' ...
                              'print it, or pass "file", "picture.png"']);
    figure('visible', 'off');
  end
end

function draw_titled(ax, draw, text)
  % Octave hands a title to gnuplot unescaped, where a quote ends it and backquotes run a command.
  text(text == '`' | text == '"') = '''';
  text(text == '\') = '/';
  text(double(text) < 32 | double(text) == 127) = ' ';
  try
    regexp(text, '.', 'once');
  catch  % not UTF-8
    text(double(text) > 127) = '?';
  end
  draw(ax);
  title(ax, text, 'interpreter', 'none');
end

function write_picture(draw, text, file, toolkits)
  previous = get(0, 'currentfigure');
  state = warning('off', 'Octave:gnuplot-graphics');
  scratch = [tempname(), '.png'];  % print hands its file name to a shell
  picture = figure('visible', 'off');
  restore = onCleanup(@() tidy(picture, previous, state, scratch));
  device = {'-dpng'};
  if any(strcmp(toolkits, 'gnuplot'))  % the only toolkit that always prints a hidden figure
    graphics_toolkit(picture, 'gnuplot');
    set(picture, 'defaultaxesfontsize', 6, 'defaultaxesposition', [0.11, 0.11, 0.8, 0.8]);
    device = {'-dpngcairo', '-S900,760'};
  end
  draw_titled(axes('parent', picture), draw, text);
  print(picture, device{:}, scratch);
  copy_bytes(scratch, file);
end

function copy_bytes(from, to)
  source = fopen(from, 'r');
  if source < 0
    error('wgrid:unavailable', 'wgrid: Octave could not print a PNG; install gnuplot with cairo');
  end
  bytes = fread(source, Inf, '*uint8');
  fclose(source);
  [target, reason] = fopen(to, 'w');
  if target < 0
    error('wgrid:file', 'wgrid: file "%s" cannot be written: %s', to, reason);
  end
  is_short = fwrite(target, bytes) < numel(bytes);
  if fclose(target) ~= 0 || is_short
    error('wgrid:file', 'wgrid: file "%s" was not written in full; is the disk full?', to);
  end
end

function tidy(picture, previous, state, scratch)
  delete(picture);
  if ~isempty(previous)
    set(0, 'currentfigure', previous);
  end
  warning(state);
  if exist(scratch, 'file')
    delete(scratch);
  end
end
