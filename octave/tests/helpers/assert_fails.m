function assert_fails(call, status, pattern)
  % The call raises wgrid:<status>, with a message that matches `pattern`.
  try
    call();
  catch failure
    assert(~isempty(regexp(failure.identifier, ['^wgrid:(', status, ')$'], 'once')) && ...
           ~isempty(regexp(failure.message, pattern, 'once')), '%s raised [%s] %s', ...
           func2str(call), failure.identifier, failure.message);
    return
  end
  error('%s raised no error', func2str(call));
end
