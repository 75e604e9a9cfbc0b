function options = paper_options(wgt, epsilon, do_wstacking, rest)
  % The options that the arguments of ms2dirty and dirty2ms stand for.
  names = {'nthreads', 'verbosity', 'mask'};
  if numel(rest) > numel(names)
    error('wgrid:option', ['wgrid: there are arguments after mask; named options are for ' ...
                           'vis2dirty and dirty2vis']);
  end
  options = [{'wgt', wgt, 'epsilon', epsilon, 'do_wgridding', do_wstacking}, ...
             reshape([names(1:numel(rest)); reshape(rest, 1, [])], 1, [])];
end
