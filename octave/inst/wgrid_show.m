function varargout = wgrid_show(x, varargin)
  % Draw an image, or the uv coverage of an observation.
  %
  %   wgrid_show(img, name, value, ...)
  %   wgrid_show(obs, name, value, ...)
  %   wgrid_show(matrix, name, value, ...)
  %   ax = wgrid_show(...)
  %
  % An image has east to the left, north up and a colour bar; so has a plain matrix,
  % such as one from vis2dirty. The uv coverage has every unflagged sample and its
  % mirror image, in wavelengths. The picture goes to the current axes, which are
  % returned, so it can be one of several subplots. Options:
  %
  %   file   write the picture to this PNG file instead, which needs no display
  %   what   of an image: 'dirty' (the default) or 'psf'
  %   title  plain text; by default the object and the telescope
  %
  % Without a display, Octave draws with gnuplot (Debian's gnuplot-nox).
  %
  % Example:
  %   obs = wgrid_simulate('times', 8);
  %   file = [tempname(), '.png'];
  %   wgrid_show(wgrid_image(obs), 'title', 'A first image', 'file', file);
  %   delete(file);
  %
  % See also: wgrid_image, wgrid_simulate, wgrid_read_uvfits.
  wgrid_internal.require(nargin, {'img or obs'});
  options = show_options(wgrid_internal.option_pairs(varargin));
  if isnumeric(x) || islogical(x) || (isstruct(x) && isscalar(x) && isfield(x, options.what))
    draw = image_drawing(x, options.what);
  elseif isstruct(x) && isscalar(x) && all(isfield(x, {'uvw', 'freq'}))
    draw = coverage_drawing(x);
  else
    error('wgrid:type', ['wgrid: the first argument must be an image with the field %s, an ' ...
                         'observation with uvw and freq, or a matrix'], options.what);
  end
  if ~ischar(options.title)
    options.title = default_title(x);
  end
  ax = show_picture(draw, options.title, home_expanded(options.file));
  varargout = repmat({ax}, 1, nargout);
end

function options = show_options(pairs)
  options = struct('file', [], 'what', 'dirty', 'title', []);
  for k = 1:2:numel(pairs)
    [name, value] = pairs{k:k + 1};
    if ~isfield(options, name)
      error('wgrid:option', 'wgrid: unknown option "%s"; use "file", "what" or "title"', name);
    elseif ischar(value) && size(value, 1) <= 1
      options.(name) = value;
    elseif ~isequal(value, [])
      error('wgrid:type', 'wgrid: %s is of class %s; it must be one row of text', ...
            name, class(value));
    end
  end
  options.what = lower(options.what);
  if ~any(strcmp(options.what, {'dirty', 'psf'}))
    error('wgrid:value', 'wgrid: what is "%s"; it must be "dirty" or "psf"', options.what);
  end
end

function text = default_title(x)
  names = {};
  for field = {'object', 'telescope'}
    if isfield(x, field{1}) && ischar(x.(field{1})) && isrow(x.(field{1}))
      names{end + 1} = x.(field{1});
    end
  end
  text = strjoin(names(~cellfun(@isempty, names)), ', ');
end

%!demo
%! % The uv coverage of a simulated track, and its PSF.
%! obs = wgrid_simulate('antennas', 12);
%! wgrid_show(obs);
%! figure();
%! wgrid_show(wgrid_image(obs), 'what', 'psf');

%!error id=wgrid:type wgrid_show({})
%!error <"dirty" or "psf"> wgrid_show(struct(), 'what', 'beam')
