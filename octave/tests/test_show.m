function tests = test_show()
  tests = localfunctions();
end

function [ax, guard] = hidden_axes()
  skip_unless(~isempty(available_graphics_toolkits()), 'a graphics toolkit');
  warning('off', 'Octave:gnuplot-graphics');
  picture = figure('visible', 'off');
  guard = onCleanup(@() delete(picture));
  ax = axes();
end

function img = one_bright_pixel(npix, i, j)
  img = struct('dirty', zeros(npix), 'psf', ones(npix), 'pixsize', [1e-5, 1e-5], ...
               'l', (1:npix).' * 1e-5, 'm', (1:npix).' * 1e-5, 'object', 'a_b^c');
  img.dirty(i, j) = 1;
end

function test_an_image_has_labels_and_a_colour_bar()
  [ax, guard] = hidden_axes(); %#ok<ASGLU>
  img = one_bright_pixel(10, 9, 2);
  assert(wgrid_show(img), ax);
  assert(get(findobj(ax, 'type', 'image'), 'cdata'), img.dirty.');
  assert(get(findobj(ax, 'type', 'image'), 'xdata'), rad2deg([1e-5, 1e-4]) * 3600, 1e-9);
  assert(get(get(ax, 'xlabel'), 'string'), 'l, to the east (arcsec)');
  assert(get(get(ax, 'title'), {'string', 'interpreter'}), {'a_b^c: dirty image', 'none'});
  assert(numel(findall(gcf(), 'type', 'axes', 'tag', 'colorbar')), 1);
  wgrid_show(img, 'What', 'psf');
  assert(get(findobj(ax, 'type', 'image'), 'cdata'), img.psf);
  wgrid_show(sparse(2, 3, 1, 4, 5));
  assert(get(findobj(ax, 'type', 'image'), {'xdata', 'ydata'}), {[1, 4], [1, 5]});
end

function test_a_png_has_east_to_the_left_and_loses_no_source()
  [ax, guard] = hidden_axes(); %#ok<ASGLU>
  wgrid_show(one_bright_pixel(1500, 1300, 1400), 'file', 'north east $[1].png');
  assert(gca(), ax);
  rgb = double(imread('north east $[1].png'));
  [rows, columns, ~] = size(rgb);
  is_yellow = rgb(:, :, 1) - rgb(:, :, 3) > 100;
  [row, column] = find(is_yellow(:, 1:round(0.7 * columns)));  % left of the colour bar
  assert(~isempty(row) && all(row < 0.25 * rows) && all(column < 0.3 * columns));
end

function test_coverage_has_unflagged_samples_and_their_mirror_images()
  [ax, guard] = hidden_axes(); %#ok<ASGLU>
  obs = struct('uvw', [30, 40, 0; NaN, NaN, NaN; 900, 0, 0], 'freq', 299792458 * [1, 2], ...
               'mask', [1, 1; 0, 0; 1, 1], 'wgt', [1; 1; 0]);
  wgrid_show(obs);
  points = cell2mat(get(findobj(ax, 'type', 'line'), {'xdata', 'ydata'}).').';
  assert(sortrows(points(1:end - 1, :)), [-60, -80; -30, -40; 30, 40; 60, 80], 0.2);
  wgrid_show(setfield(obs, 'mask', zeros(3, 2)), 'file', 'empty.png');
  assert(size(imread('empty.png'), 1) > 100);
end

function test_without_a_display()
  [~, guard] = hidden_axes(); %#ok<ASGLU>
  output = run_child({'wgrid_show(wgrid_simulate(''times'', 2));', ...
                      'assert(get(gcf(), ''visible''), ''off'');'}, ...
                     'unset DISPLAY WAYLAND_DISPLAY GNUTERM; ');
  assert(regexp(output, 'no display', 'once') > 0);
end

function test_with_a_display()
  skip_unless(system('command -v xvfb-run >/dev/null') == 0, 'xvfb-run');
  command = child_command({'wgrid_show(magic(4)); drawnow(); shown = gcf();', ...
                           'wgrid_show(magic(4), ''file'', ''shown.png'');', ...
                           'assert({gcf(), get(shown, ''visible'')}, {shown, ''on''});'});
  [status, output] = system([strrep(command, 'exec ', 'xvfb-run -a '), ' 2>&1']);
  assert(status == 0 && size(imread('shown.png'), 1) > 100, '%s', output);
end

function test_wrong_arguments()
  [~, guard] = hidden_axes(); %#ok<ASGLU>
  img = one_bright_pixel(4, 1, 1);
  assert_fails(@() wgrid_show(img, 'titel', 'a'), 'option', '"title"');
  assert_fails(@() wgrid_show(img, 'zlim', [0, 1]), 'option', 'limits');
  assert_fails(@() wgrid_show(1i), 'type', 'real');
  assert_fails(@() wgrid_show(img, 'file', 3), 'type', 'file');
  assert_fails(@() wgrid_show(setfield(img, 'l', 1)), 'shape', 'dirty');
  assert_fails(@() wgrid_show(struct('uvw', ones(4, 3), 'freq', 1, 'mask', [1, 1])), ...
               'shape', 'obs.mask');
  assert_fails(@() wgrid_show(img, 'file', 'absent/a.png'), 'file', 'absent/a.png');
  assert(get(0, 'children'), gcf());
end

function test_names_stay_plain_text()
  [~, guard] = hidden_axes(); %#ok<ASGLU>
  img = one_bright_pixel(1, 1, 1);
  name = ['`touch made` "; system "touch made"1 a@b_c^{1} \alpha Andr', char(233), ' \'];
  wgrid_show(setfield(img, 'object', name), 'file', 'names.svg');
  assert(any(strfind(strrep(fileread('names.svg'), '&quot;', '"'), name(1:end - 3))));
  % Two Chinese characters, which the machine may have no font for.
  name = [char([229, 164, 169, 233, 169, 172]), newline(), '!touch made', newline()];
  wgrid_show(img, 'title', name, 'file', 'names.png');
  is_black = all(imread('names.png') < 50, 3);
  assert(mean(is_black(:)) < 0.02 && ~isfile('made'));
end

function test_amplitudes_are_drawn_against_uv_distance()
  [ax, guard] = hidden_axes(); %#ok<ASGLU>
  wgrid_show(struct('uvw', [30, 40, 0], 'freq', 299792458 * [1, 2], 'vis', [3 + 4i, -2]), ...
             'what', 'amplitude');
  assert(get(findobj(ax, 'type', 'line'), {'xdata', 'ydata'}), {[50, 100, NaN], [5, 2, NaN]}, 1e-9);
end

function test_options_reach_the_picture()
  [ax, guard] = hidden_axes(); %#ok<ASGLU>
  stack = reshape(1:72, 6, 4, 3);
  wgrid_show(stack, 'slice', 3, 'zoom', [2, 4, 1, 2], 'limits', [0, 100]);
  assert(get(findobj(ax, 'type', 'image'), 'cdata'), stack(2:4, 1:2, 3).');
  assert(get(ax, 'clim'), [0, 100]);
  img = one_bright_pixel(10, 9, 2);
  img.beam = struct('major', 2e-5, 'minor', 1e-5, 'angle', 0);
  wgrid_show(img, 'contours', 0.5, 'stretch', 'log', 'limits', [0.01, 100], 'axes', 'radec');
  assert(get(findobj(ax, 'type', 'image'), 'cdata'), img.dirty.' / 2, 1e-12);
  ring = get(findobj(ax, 'type', 'line'), 'xdata');
  assert([min(ring), max(ring)], rad2deg([8.5e-5, 9.5e-5]) * 3600, 1e-9);
  assert(range(get(findobj(ax, 'tag', 'beam'), 'ydata')), rad2deg(2e-5) * 3600, 1e-9);
  assert(any(strcmp(get(ax, 'yticklabel'), '+00:00:05')));
end

function test_the_axes_have_a_dot_for_each_cell()
  [~, guard] = hidden_axes(); %#ok<ASGLU>
  ax = subplot(2, 3, 4);
  assert(wgrid_show(sparse(700, 300, 1, 1000, 1000)), ax);
  cells = get(findobj(ax, 'type', 'image'), 'cdata');
  box = getpixelposition(ax);
  assert(nnz(cells) == 1 && all(size(cells) <= min(box(3:4))));
  place = get(ax, 'position');
  wgrid_show(sparse(700, 300, 1, 1000, 1000));
  assert(get(ax, 'position'), place, 1e-9);
end

function test_the_format_follows_the_extension()
  [~, guard] = hidden_axes(); %#ok<ASGLU>
  for kind = {'a.PDF', 'a.svg', 'a.jpg', 'a'; '%PDF', '<svg', 'JFIF', 'PNG'}
    wgrid_show(magic(3), 'file', kind{1});
    assert(any(strfind(fileread(kind{1}), kind{2}) < 200), '%s', kind{1});
  end
  assert_fails(@() wgrid_show(magic(3), 'file', 'a.doc'), 'value', '.svg');
end

function test_a_failed_write_keeps_the_old_file()
  [~, guard] = hidden_axes(); %#ok<ASGLU>
  files = {'old.png', 'old.pdf', 'old.svg'};
  cellfun(@(file) write_bytes(file, 'old'), files);
  run_child(strcat('assert_fails(@() wgrid_show(rand(200), "file", "', files, ...
                   '"), "file", "cannot be written");'), 'ulimit -f 8; ');
  assert(cellfun(@fileread, files, 'UniformOutput', false), {'old', 'old', 'old'});
end

function test_blank_pixels_are_white_and_change_no_colour()
  [~, guard] = hidden_axes(); %#ok<ASGLU>
  wgrid_show([-3, 5; NaN, 5], 'file', 'blank.png');
  rgb = imread('blank.png');
  assert(rgb([300, 900], [400, 900], :), ...
         uint8(cat(3, [253, 253; 255, 75], [227, 227; 255, 0], [51, 51; 255, 85])));
end
