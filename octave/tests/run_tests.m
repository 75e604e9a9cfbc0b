% Usage: octave run_tests.m LOADER [TOPIC...]
% Runs the local functions named test_* of each test_TOPIC.m, in an empty temporary folder, against
% the installed package that the script LOADER loads.
crash_dumps_octave_core(false);
given = argv();
folder = fileparts(mfilename('fullpath'));
setenv('WGRID_OCTAVE_LOADER', make_absolute_filename(given{1}));
source(given{1});
addpath(folder, fullfile(folder, 'helpers'));
listing = dir(fullfile(folder, 'test_*.m'));
files = strrep({listing.name}, '.m', '');
if numel(given) > 1
  files = strcat('test_', given(2:end).');
end

scratch = tempname();
mkdir(scratch);
cd(scratch);
counts = struct('ok', 0, 'FAILED', 0, 'skipped', 0);
for file = files
  for test_case = feval(file{1}).'
    name = func2str(test_case{1});
    if strncmp(name, 'test_', 5)
      [outcome, note] = run_test(test_case{1});
      counts.(outcome) = counts.(outcome) + 1;
      fprintf('%-7s %s: %s%s\n', outcome, file{1}(6:end), strrep(name(6:end), '_', ' '), note);
      fflush(stdout);
    end
  end
end
cd(folder);
confirm_recursive_rmdir(false);
rmdir(scratch, 's');

if counts.skipped > 0
  fprintf('octave: %d skipped\n', counts.skipped);
end
fprintf('octave: %d passed, %d failed\n', counts.ok, counts.FAILED);
exit(double(counts.FAILED > 0 || counts.ok == 0));
