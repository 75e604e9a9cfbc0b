function varargout = disp(operator)
  % disp(A) describes an operator in three lines.
  info = wgrid_info(operator);
  image = sprintf('%d x %d pixels', info.npix);
  vis = sprintf('%d rows x %d channels', info.rows, info.channels);
  routes = struct('forward', [image, ' to ', vis], 'adjoint', [vis, ' to ', image], ...
                  'normal', [image, ' to ', vis, ' and back']);
  text = sprintf('  %s wgrid operator: %s\n', operator.form, routes.(operator.form));
  text = [text, sprintf('  %s precision, epsilon %g, %d threads (%s), %.3g MiB\n', ...
                        info.precision, info.epsilon, info.nthreads, info.isa, info.memory / 2^20)];
  if strcmp(info.method, 'direct')
    text = [text, sprintf('  direct sum\n')];
  else
    text = [text, sprintf('  grid %d x %d, %d planes, support %d\n', ...
                          info.grid, info.planes, info.support)];
  end
  if nargout > 0
    varargout = {text};
  else
    fprintf('%s', text);
  end
end
