function skip_unless(condition, needed)
  if ~condition
    error('test:skip', 'needs %s', needed);
  end
end
