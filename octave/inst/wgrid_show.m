function varargout = wgrid_show(x, varargin)
  % Draw an image, a matrix, or an observation's uv coverage or amplitudes.
  %
  %   wgrid_show(img, name, value, ...)
  %   wgrid_show(obs, name, value, ...)
  %   wgrid_show(matrix, name, value, ...)
  %   ax = wgrid_show(...)
  %
  % An image has east to the left, north up, its beam and a colour bar. The picture
  % goes to the current axes, which are returned, so it can be one of several
  % subplots. An image with more pixels than the axes is reduced so that no peak is
  % lost. Options:
  %
  %   file      write the picture to this .png, .jpg, .pdf or .svg file instead, which
  %             needs no display. If that fails, an older file stays as it was
  %   what      of an image: 'restored' (the default, if it has one), 'dirty', 'psf',
  %             'model' or 'residual'. Of an observation: 'coverage' (the default), or
  %             'amplitude' against uv distance
  %   title     plain text; by default the object, the telescope and what is shown
  %   slice     of several: its number, [stokes, band], or a name such as 'Q'
  %   stretch   'linear', 'asinh' or 'log'. The default is 'asinh' for a model or a deep
  %             restored image, and else 'linear'
  %   limits    [low, high] of the colours or amplitudes, in Jy (per beam or pixel); an
  %             infinite one follows the data
  %   zoom      [l1, l2, m1, m2] in radians, half the width of a box about the middle, or
  %             'all'. A matrix counts in pixels and an observation in wavelengths. By
  %             default a large image that is mostly empty is cut to its emission
  %   contours  levels in Jy, or true for levels that double from three times the noise
  %   axes      'offset' from the phase centre (the default), or 'radec'
  %
  % Without a display, Octave draws with gnuplot (Debian's gnuplot-nox).
  %
  % Example:
  %   obs = wgrid_simulate('times', 8);
  %   file = [tempname(), '.png'];
  %   wgrid_show(wgrid_image(obs), 'axes', 'radec', 'contours', true, 'file', file);
  %   delete(file);
  %
  % See also: wgrid_image, wgrid_clean, wgrid_simulate, wgrid_read.
  wgrid_internal.require(nargin, {'img or obs'});
  pairs = wgrid_internal.option_pairs(varargin);
  if issparse(x)
    x = full(x);
  end
  decide = @(dots) wgrid_mex('picture', x, dots, pairs{:});
  picture = decide(1);  % first, so that a refusal leaves the figure as it was
  if exist('OCTAVE_VERSION', 'builtin') && isempty(available_graphics_toolkits())
    error('wgrid:unavailable', ['wgrid: Octave has no graphics toolkit here; install gnuplot ' ...
                                '(gnuplot-nox on Debian) and start Octave again']);
  end
  if isempty(picture.format)
    hide_figure_without_display();
    ax = newplot();
    show_in_axes(ax, picture, decide);
  else
    files = pairs(2 * find(strcmp(pairs(1:2:end), 'file') & cellfun(@ischar, pairs(2:2:end))));
    write_picture(picture, home_expanded(files{end}));
    ax = [];
  end
  varargout = repmat({ax}, 1, nargout);
end

function show_in_axes(ax, picture, decide)
  % An image is decided again, once its marks have given the frame's size. Deleting its colour bar,
  % as the next plot does, puts the axes back.
  layout = [];
  if ~isempty(picture.shades)
    per_inch = get(0, 'screenpixelsperinch');
    page = getpixelposition(get(ax, 'parent')) / per_inch;
    area = getpixelposition(ax) / per_inch + [-0.6, 0, 0.9, 0];  % with its usual margins
    layout = picture_layout(picture, area, page(3:4));
    picture = decide(floor(0.97 * layout.inches * per_inch));
  end
  draw_picture(ax, picture, layout);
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

%!demo
%! % The uv coverage of a simulated track, and its PSF.
%! obs = wgrid_simulate('antennas', 12);
%! wgrid_show(obs);
%! figure();
%! wgrid_show(wgrid_image(obs), 'what', 'psf');

%!error id=wgrid:type wgrid_show({})
%!error <"dirty", "psf"> wgrid_show(struct(), 'what', 'beam')
