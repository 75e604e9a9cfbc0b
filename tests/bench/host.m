function host()
  % The Octave side of hosts.py, with the wgrid package loaded.
  problem = read_problem();
  geometry = {problem.uvw, problem.freq};
  field = [{problem.npix, problem.pixsize}, problem.options];
  [vis, operator, result] = deal([]);
  while true
    command = fscanf(stdin, '%s', 1);
    start = tic();
    switch command
      case 'make_vis'
        if isempty(vis)
          vis = problem.vis_block(problem.block_rows, :);
        end
      case 'drop_vis'
        vis = [];
      case 'make_plan'
        operator = wgrid_operator(geometry{:}, field{:});
      case 'drop_plan'
        operator = [];
      case 'drop_result'
        result = [];
      case 'adjoint'
        result = vis2dirty(geometry{:}, vis, field{:});
      case 'kept_adjoint'
        result = wgrid_adjoint(operator, vis);
      case 'kept_forward'
        result = wgrid_forward(operator, problem.image);
      case 'normal'
        result = wgrid_normal(operator, problem.image);
      case 'info'
        print_fields(wgrid_info(operator), '');
      case 'write_image'
        write_result(result);
      case 'write_vis'
        compared = result(1:problem.row_step:end, :);
        write_result([real(compared), imag(compared)]);
      otherwise
        return
    end
    fprintf('seconds %.9g\n', toc(start));
    fflush(stdout);
  end
end

function problem = read_problem()
  settings = num2cell(read_matrix('settings', 1));
  [rows, ~, block, problem.row_step, problem.npix, problem.pixsize, ...
   epsilon, threads, is_single, do_wgridding, flagged] = settings{:};
  precisions = {'double', 'single'};
  precision = precisions{1 + is_single};
  problem.uvw = read_matrix('uvw', rows);
  problem.freq = read_matrix('freq', 1);
  problem.image = cast(read_matrix('image', problem.npix), precision);
  problem.vis_block = cast(complex(read_matrix('real', block), ...
                                   read_matrix('imaginary', block)), precision);
  problem.block_rows = mod(0:rows - 1, block)' + 1;
  problem.options = {'epsilon', epsilon, 'nthreads', threads, 'precision', precision, ...
                     'do_wgridding', do_wgridding};
  if flagged
    mask = read_matrix('mask', block) ~= 0;
    problem.options(end + 1:end + 2) = {'mask', mask(problem.block_rows, :)};
  end
end

function matrix = read_matrix(name, rows)
  file = fopen(name, 'r');
  matrix = reshape(fread(file, Inf, 'double'), rows, []);
  fclose(file);
end

function write_result(values)
  file = fopen('result', 'w');
  fwrite(file, values, 'double');
  fclose(file);
end

function print_fields(fields, prefix)
  for name = fieldnames(fields)'
    value = fields.(name{1});
    if isstruct(value)
      print_fields(value, [prefix, name{1}, '.']);
    else
      fprintf('%s%s %s\n', prefix, name{1}, num2str(value, 12));
    end
  end
end
