function node = of_saved(saved)
  % The node of a saved form of any version so far. Its plans are made at their first use.
  if ~isscalar(saved) || ~all(isfield(saved, {'format', 'version'})) || ...
     ~strcmp(saved.format, 'wgrid_operator') || ~isnumeric(saved.version)
    error('wgrid:type', 'wgrid: the struct is not a saved operator; make one with saveobj(A)');
  end
  if ~isscalar(saved.version) || ~any(saved.version == [1, 2])
    error('wgrid:value', ['wgrid: the saved operator has version %s, and this release reads ' ...
                          'versions 1 and 2; update wgrid'], num2str(saved.version));
  end
  require_fields(saved, {'form'});
  if isequal(saved.form, 'expression')
    require_fields(saved, {'expression', 'problems'});
    plans = cellfun(@(~) wgrid_internal.new_plan(), saved.problems, 'UniformOutput', false);
    node = with_plans(saved.expression, saved.problems, plans);
  else
    node = plan_node(saved, wgrid_internal.new_plan(), saved.form);
  end
end

function require_fields(saved, names)
  missing = names(~isfield(saved, names));
  if ~isempty(missing)
    error('wgrid:type', 'wgrid: the saved operator has no field %s; make it with saveobj(A)', ...
          missing{1});
  end
end

function node = plan_node(saved, plan, form)
  require_fields(saved, {'uvw', 'freq', 'npix', 'pixsize', 'options'});
  if ~ischar(form) || ~any(strcmp(form, {'forward', 'adjoint', 'normal'}))
    error('wgrid:value', ['wgrid: the saved form must be "forward", "adjoint", "normal" or ' ...
                          '"expression"']);
  end
  problem = wgrid_internal.new_problem(saved.uvw, saved.freq, saved.npix, saved.pixsize, ...
                                       {saved.options});
  if isfield(saved, 'reweights')
    problem.reweights = saved.reweights;
  end
  node = wgrid_node.of_plan(problem, plan, form);
end

function node = with_plans(node, problems, plans)
  if strcmp(node.kind, 'plan')
    node = plan_node(problems{node.problem}, plans{node.problem}, node.form);
  else
    node.parts = cellfun(@(part) with_plans(part, problems, plans), node.parts, ...
                         'UniformOutput', false);
  end
end
