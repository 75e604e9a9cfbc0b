function output = run_child(lines, shell_prefix)
  % What a new Octave prints for some lines. It must reach their end and exit cleanly.
  if nargin < 2
    shell_prefix = '';
  end
  [status, output] = system([shell_prefix, child_command([lines, {'disp(''the end'')'}]), ' 2>&1']);
  assert(status == 0 && ~isempty(strfind(output, 'the end')), 'status %d:\n%s', status, output);
end
