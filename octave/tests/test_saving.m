function tests = test_saving()
  tests = localfunctions();
end

function test_save_and_load()
  p = small_problem();
  for format = {'-text', '-binary', '-v7'}
    A = p.operator('wgt', rand(40, 1), 'mask', rand(40, 3) < 0.7, 'Precision', 'single');
    inside = struct('adjoint', A');
    save(format{1}, 'operators', 'A', 'inside');
    loaded = load('operators');
    assert(class(loaded.A), 'wgrid_operator');
    assert(loaded.A * p.image, A * p.image);
    assert(loaded.inside.adjoint * p.vis, A' * p.vis);
  end
end

function test_through_the_struct()
  p = small_problem();
  A = p.operator('Flip_W', true)';
  saved = saveobj(A);
  assert(saved, struct('format', 'wgrid_operator', 'version', 2, 'uvw', p.uvw, 'freq', p.freq, ...
                       'npix', p.npix, 'pixsize', p.pixsize, 'options', struct('flip_w', true), ...
                       'form', 'adjoint', 'reweights', {{}}, 'expression', [], 'problems', {{}}));
  save('-hdf5', 'saved.h5', 'saved');
  loaded = load('saved.h5');
  assert(wgrid_operator(loaded.saved) * p.vis, A * p.vis);
end

function test_a_file_of_each_version()
  plain = saved_problem();
  G = dense_operator(plain{:});
  for name = {'operator-1.txt', 'operator-2.txt.gz'}
    assert_close(full(2 * load_data(name{1}).A), 2 * G, 1e-9);
  end
end

function loaded = load_data(name)
  loaded = load(fullfile(fileparts(mfilename('fullpath')), 'data', name));
end

function test_a_saved_expression_with_every_option()
  [plain, options] = saved_problem();
  G = dense_operator(plain{:});
  terms = dense_operator(plain{:}, options{:}, 'wgt', [4; 5]);
  M = [[2i * conj(G); fliplr(real(G' * G) + diag(1:12))], eye(16, 4) * terms];
  x = [rand(12, 1); random_vis(24, 1)];
  assert_close(load_data('operator-2.txt.gz').B * x, M * x, 1e-8);
end

function test_a_later_version_and_other_structs_are_refused()
  p = small_problem();
  saved = saveobj(p.operator());
  assert_fails(@() wgrid_operator(setfield(saved, 'version', 3)), 'value', 'version 3.*update');
  assert_fails(@() wgrid_operator(rmfield(saved, 'freq')), 'type', 'no field freq');
  assert_fails(@() wgrid_operator(setfield(saved, 'uvw', 1)), 'shape', 'uvw');
  assert_fails(@() wgrid_operator(setfield(saved, 'form', 'destroy')), 'value', 'form');
  assert_fails(@() wgrid_operator(rmfield(p, 'vis')), 'type', 'not a saved operator');
end

function test_in_another_session_even_before_pkg_load()
  p = small_problem();
  A = p.operator();
  image = p.image;
  vis = A * image;
  B = -[A; A];
  save('-binary', 'session', 'A', 'B', 'image', 'vis');
  run_child({'pkg unload wgrid', 'load session', 'pkg load wgrid', 'assert(A * image, vis)', ...
             'assert(B * image, -[vis; vis])', 'clear all', 'load session', ...
             'assert(A * image, vis)'});
end
