function tests = test_package()
  tests = localfunctions();
end

function [names, folder] = public_names()
  description = pkg('describe', 'wgrid');
  names = cellfun(@(topic) topic.functions, description{1}.provides, 'UniformOutput', false);
  names = [names{:}];
  folder = fileparts(which('vis2dirty'));
end

function test_the_index_lists_every_call()
  [names, folder] = public_names();
  files = dir(fullfile(folder, '*.m'));
  assert(sort(names), sort([strrep({files.name}, '.m', ''), {'wgrid_operator'}]));
end

function test_the_overview_names_every_call()
  named = regexp(evalc('wgrid'), '\w+', 'match');
  missing = setdiff(public_names(), named);
  assert(isempty(missing), 'help wgrid lacks %s', strjoin(missing));
end

function test_the_example_in_every_help_text_runs()
  skip_unless(has_cfitsio() && ~isempty(available_graphics_toolkits()), 'CFITSIO and graphics');
  write_bytes('observation.uvfits', fileread(uvfits_file('vlba_m87_mojave')));
  tidy = onCleanup(@() close('all', 'hidden'));
  for name = public_names()
    example = regexp(evalc(['help ', name{1}]), 'Example:(.*)See also', 'tokens', 'once');
    is_only_help = strcmp(name{1}, 'wgrid_options');
    assert(is_only_help || ~isempty(strfind(example{1}, [name{1}, '('])), ...
           'no example of %s', name{1});
    run_quietly(example{1});
  end
end

function run_quietly(code)
  evalc(code);
end

function test_demos_run()
  skip_unless(~isempty(available_graphics_toolkits()), 'a graphics toolkit');
  output = run_child({'set(0, ''defaultfigurevisible'', ''off'');', 'demo vis2dirty', ...
                      'demo wgrid_normal', 'demo wgrid_image', 'demo wgrid_show'});
  assert(numel(strfind(output, 'example 1:')) == 4 && isempty(strfind(output, 'failed')), output);
end

function test_pkg_test()
  output = run_child({'pkg test wgrid'});
  totals = str2double(regexp(output, 'Summary:\s+PASS +(\d+)\s+FAIL +(\d+)', 'tokens', 'once'));
  assert(totals(1) >= numel(public_names()) && totals(2) == 0, output);
end

function test_pkg_uninstall_with_a_live_operator()
  % A second copy is installed from the files of the first, so that nothing is compiled.
  [~, folder] = public_names();
  shell('mkdir copy && cp -R "%s" copy/inst && mv copy/inst/packinfo/* copy', folder);
  shell('rmdir copy/inst/packinfo && tar -czf copy.tar.gz copy');
  run_child({'pkg unload wgrid', sprintf('addpath(''%s'')', fullfile(source_root(), 'octave')), ...
             'install_local(''copy.tar.gz'', fullfile(pwd(), ''library''));', 'pkg load wgrid', ...
             'assert(strfind(which(''wgrid_mex''), fullfile(pwd(), ''library'')), 1)', ...
             'p = small_problem(); A = p.operator(); B = p.operator(); y = A * p.image;', ...
             'pkg uninstall -local wgrid', 'clear A', 'assert(~exist(''vis2dirty''))'});
  assert(isempty(glob('library/wgrid*')));
end

function test_a_git_clone_gives_the_tarball_that_was_installed()
  skip_unless(system('git --version >/dev/null 2>&1') == 0, 'git');
  git = 'git -c user.name=test -c user.email= -c commit.gpgsign=false';
  shell('unset GIT_DIR GIT_INDEX_FILE; git init -q --bare origin');
  shell(['cd "%s" && export GIT_DIR="%s/origin" GIT_WORK_TREE=. && unset GIT_INDEX_FILE && ', ...
         'git add COPYING $(ls NEWS 2>/dev/null) R/DESCRIPTION src octave && ', ...
         '%s commit -qm all'], source_root(), pwd(), git);
  shell('git clone -q "file://%s/origin" clone && mkdir cloned built', pwd());
  shell('tar -xzf "$(sh clone/octave/make-tarball)" -C cloned');
  build_folder = fileparts(fileparts(getenv('WGRID_OCTAVE_LOADER')));
  shell('tar -xzf "%s/$(ls cloned).tar.gz" -C built && diff -r cloned built', build_folder);
end

function root = source_root()
  root = fileparts(fileparts(fileparts(mfilename('fullpath'))));
end

function shell(varargin)
  [status, output] = system(['(', sprintf(varargin{:}), ') 2>&1']);
  assert(status == 0, '%s', output);
end
