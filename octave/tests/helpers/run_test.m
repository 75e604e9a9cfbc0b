function [outcome, note] = run_test(test_case)
  % Runs one test from a fixed seed. It fails if it leaves a plan alive.
  rand('state', 1);
  randn('state', 1);
  state = warning('off', 'wgrid:warning');
  plans = wgrid_mex('count_plans');
  outcome = 'ok';
  note = '';
  try
    test_case();
    assert(wgrid_mex('count_plans') == plans, 'a plan outlived its operator');
  catch failure
    if strcmp(failure.identifier, 'test:skip')
      outcome = 'skipped';
      note = sprintf(' (%s)', failure.message);
    else
      outcome = 'FAILED';
      places = [{failure.stack.name}; {failure.stack.line}];
      note = sprintf('\n%s%s', failure.message, sprintf('\n  in %s, line %d', places{:}));
    end
  end
  warning(state);
end
