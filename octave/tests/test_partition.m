function tests = test_partition()
  tests = localfunctions();
end

function test_the_parts_add_up_to_the_direct_sum()
  p = small_problem();
  mask = rand(40, 3) > 0.2;
  mask(7, :) = false;
  dense = dense_operator(p.uvw, p.freq, p.npix, p.pixsize, 'mask', mask);
  for split = {'auto', 'w', 'whole_rows', 'rows'}
    for count = [1, 3, 50]
      parts = wgrid_partition(p.uvw, p.freq, p.npix, p.pixsize, count, 'mask', mask, ...
                              'split', split{1});
      assert(strcmp(parts.split, split{1}), ~strcmp(split{1}, 'auto'));
      assert(size([parts.w_range, parts.cost, parts.memory]), [count, 4]);
      assert(parts.first == 0, ~any(mask, 2));
      vis = zeros(40, 3);
      for k = 1:count
        own = parts.first <= k & k <= parts.last;
        vis(own, :) = vis(own, :) + dirty2vis(p.uvw(own, :), p.freq, p.image, p.pixsize, ...
                                              'mask', mask(own, :), 'w_range', parts.w_range(k, :));
      end
      assert_close(vis(:), dense * p.image(:), 1e-6);
    end
  end
end

function test_wrong_arguments()
  p = small_problem();
  divide = @(varargin) wgrid_partition(p.uvw, p.freq, p.npix, p.pixsize, varargin{:});
  assert_fails(@() divide(), 'type', 'count is missing');
  for count = {'2', [], [2, 3], 2i, {2}}
    assert_fails(@() divide(count{1}), 'type', 'count');
  end
  for count = [0, -1, 1.5, NaN, Inf, 65537]
    assert_fails(@() divide(count), 'value|limit', 'count');
  end
  assert_fails(@() divide(2, 'split', 'columns'), 'value', 'split');
  assert_fails(@() divide(2, 'splot', 'w'), 'option', 'did you mean "split"');
end

function test_the_example_with_the_parallel_package()
  skip_unless(~isempty(pkg('list', 'parallel')), 'the parallel package');
  folder = fullfile(fileparts(fileparts(mfilename('fullpath'))), 'examples');
  run_child({'pkg load parallel', sprintf('addpath(''%s'');', folder), ...
             'p = small_problem(); wgt = rand(40, 1); mask = rand(40, 3) > 0.2;', ...
             'options = struct(''wgt'', wgt, ''mask'', mask, ''split'', ''w'');', ...
             'M = dense_operator(p.uvw, p.freq, p.npix, p.pixsize, ...', ...
             '                   ''wgt'', wgt, ''mask'', mask);', ...
             'for k = [1, 2, 3, 5]', ...
             '  vis = parallel_dirty2vis(k, p.uvw, p.freq, p.image, p.pixsize, options);', ...
             '  x = parallel_vis2dirty(k, p.uvw, p.freq, p.vis, p.npix, p.pixsize, options);', ...
             '  assert_close(vis(:), M * p.image(:), 1e-6);', ...
             '  assert_close(x(:), real(M'' * p.vis(:)), 1e-6);', ...
             '  gap = abs(real(vis(:)'' * p.vis(:)) - x(:)'' * p.image(:));', ...
             '  assert(gap < 3e-15 * norm(vis(:)) * norm(p.vis(:)));', ...
             'end', 'parcellfun_set_nproc(0);'});
end
