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
  assert(saved, struct('format', 'wgrid_operator', 'version', 1, 'uvw', p.uvw, 'freq', p.freq, ...
                       'npix', p.npix, 'pixsize', p.pixsize, 'options', struct('flip_w', true), ...
                       'form', 'adjoint'));
  save('-hdf5', 'saved.h5', 'saved');
  loaded = load('saved.h5');
  assert(wgrid_operator(loaded.saved) * p.vis, A * p.vis);
end

function test_a_file_of_version_1()
  loaded = load(fullfile(fileparts(mfilename('fullpath')), 'data', 'operator-1.txt'));
  M = dense_operator([10, -20, 5; -30, 15, 8], [1e8, 1.5e8], [4, 3], 0.02, 'wgt', [2; 3], ...
                     'mask', [1, 1; 0, 1], 'flip_w', true);
  image = rand(4, 3);
  assert_close(loaded.A * image, M * image(:), 1e-9);
end

function test_a_later_version_and_other_structs_are_refused()
  p = small_problem();
  saved = saveobj(p.operator());
  assert_fails(@() wgrid_operator(setfield(saved, 'version', 2)), 'value', 'version 2.*update');
  assert_fails(@() wgrid_operator(rmfield(saved, 'freq')), 'type', 'no field freq');
  assert_fails(@() wgrid_operator(setfield(saved, 'uvw', 1)), 'shape', 'uvw');
  assert_fails(@() wgrid_operator(setfield(saved, 'form', 'destroy')), 'value', 'form');
  assert_fails(@() wgrid_operator(p), 'type', 'not a saved operator');
end

function test_in_another_session_even_before_pkg_load()
  p = small_problem();
  A = p.operator();
  image = p.image;
  vis = A * image;
  save('-binary', 'session', 'A', 'image', 'vis');
  run_child({'pkg unload wgrid', 'load session', 'pkg load wgrid', 'assert(A * image, vis)', ...
             'clear all', 'load session', 'assert(A * image, vis)'});
end
