function command = child_command(lines, loader)
  % A shell command that runs some lines in a new Octave, after the script that loads the package.
  if nargin < 2
    loader = getenv('WGRID_OCTAVE_LOADER');
  end
  script = [tempname(pwd()), '.m'];
  write_bytes(script, strjoin([{fileread(loader)}, lines, {''}], newline()));
  command = sprintf('exec "%s" --norc --no-history --quiet --path "%s" "%s"', ...
                    fullfile(OCTAVE_EXEC_HOME(), 'bin', 'octave-cli'), ...
                    fileparts(mfilename('fullpath')), script);
end
