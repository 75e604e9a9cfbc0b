function varargout = disp(operator)
  % disp(A) describes an operator in a few lines.
  node = wgrid_node.of_operator(operator);
  if strcmp(node.kind, 'plan')
    lines = plan_lines(node, wgrid_info(operator));
  else
    lines = shortened(wgrid_node.outline(node), 24);
  end
  text = sprintf('  %s\n', lines{:});
  if nargout > 0
    varargout = {text};
  else
    fprintf('%s', text);
  end
end

function lines = shortened(lines, most)
  if numel(lines) > most
    lines = [lines(1:most - 1), {sprintf('  and %d more lines', numel(lines) - most + 1)}];
  end
end

function lines = plan_lines(node, info)
  image = sprintf('%d x %d %spixels', info.npix, repmat('complex ', 1, node.is_complex));
  vis = sprintf('%d rows x %d channels', info.rows, info.channels);
  routes = struct('forward', [image, ' to ', vis], 'adjoint', [vis, ' to ', image], ...
                  'normal', [image, ' to ', vis, ' and back']);
  lines = {sprintf('%s wgrid operator: %s', node.form, routes.(node.form)), ...
           sprintf('%s precision, epsilon %g, %d threads (%s), %.3g MiB', info.precision, ...
                   info.epsilon, info.nthreads, info.isa, info.memory / 2^20)};
  if strcmp(info.method, 'direct')
    lines{end + 1} = 'direct sum';
  else
    lines{end + 1} = sprintf('grid %d x %d, %d planes, support %d', info.grid, info.planes, ...
                             info.support);
  end
  lines = [lines, term_lines(info, node.problem.options)];
  if strcmp(info.normal, 'convolution')
    lines{end + 1} = 'the normal operator is a convolution';
  end
end

function lines = term_lines(info, options)
  is_given = @(name) isfield(options, name) && ~isempty(options.(name));
  factors = {sprintf('%d spectrum column(s)', info.spectra), sprintf('%d beam(s)', info.beams)};
  factors = factors([is_given('spectrum'), is_given('beams')]);
  if is_given('dish')
    factors{end + 1} = sprintf('a dish of %g m', options.dish);
  end
  lines = {};
  if ~isempty(factors)
    lines = {sprintf('%d term(s), from %s', info.terms, strjoin(factors, ' and '))};
  end
end
