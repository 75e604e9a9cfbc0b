function varargout = disp(operator)
  % disp(A) describes an operator in three lines.
  info = wgrid_info(operator);
  image = sprintf('%d x %d pixels', info.npix);
  vis = sprintf('%d rows x %d channels', info.rows, info.channels);
  if operator.is_adjoint
    text = sprintf('  adjoint wgrid operator: %s to %s\n', vis, image);
  else
    text = sprintf('  wgrid operator: %s to %s\n', image, vis);
  end
  text = [text, sprintf('  %s precision, epsilon %g, %d threads (%s), %.3g MiB\n', ...
                        info.precision, info.epsilon, info.nthreads, info.isa, info.memory / 2^20)];
  if strcmp(info.method, 'direct')
    text = [text, sprintf('  direct sum\n')];
  else
    text = [text, sprintf('  grid %d x %d, %d planes, support %d\n', ...
                          info.grid, info.planes, info.support(1))];
  end
  if nargout > 0
    varargout = {text};
  else
    fprintf('%s', text);
  end
end
