function install_local(tarball, library)
  % Installs the package into a folder of its own, leaving the user's packages alone, and writes
  % there the script load_wgrid.m, which loads it.
  setup = sprintf('pkg(''prefix'', ''%s'', ''%s'');\npkg(''local_list'', ''%s'');\n', ...
                  quoted(library), quoted(library), quoted(fullfile(library, 'packages')));
  mkdir(library);
  eval(setup);
  pkg('install', '-local', tarball);
  script = fopen(fullfile(library, 'load_wgrid.m'), 'w');
  fprintf(script, '%spkg(''load'', ''wgrid'');\n', setup);
  fclose(script);
end

function text = quoted(text)
  text = strrep(text, '''', '''''');
end
