function check_saved(saved)
  % Raises an error unless this is an operator's saved form, in a version that can be read.
  if ~isscalar(saved) || ~all(isfield(saved, {'format', 'version'})) || ...
     ~strcmp(saved.format, 'wgrid_operator') || ~isnumeric(saved.version)
    error('wgrid:type', 'wgrid: the struct is not a saved operator; make one with saveobj(A)');
  end
  if ~isscalar(saved.version) || saved.version ~= 1
    error('wgrid:value', ['wgrid: the saved operator has version %s, and this release reads ' ...
                          'version 1; update wgrid'], num2str(saved.version));
  end
  names = {'uvw', 'freq', 'npix', 'pixsize', 'options', 'form'};
  missing = names(~isfield(saved, names));
  if ~isempty(missing)
    error('wgrid:type', 'wgrid: the saved operator has no field %s; make it with saveobj(A)', ...
          missing{1});
  end
  if ~ischar(saved.form) || ~any(strcmp(saved.form, {'forward', 'adjoint', 'normal'}))
    error('wgrid:value', 'wgrid: the saved form must be "forward", "adjoint" or "normal"');
  end
end
