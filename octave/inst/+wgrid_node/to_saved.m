function saved = to_saved(node)
  % The saved form, which `help wgrid_operator` describes. An expression holds each plan's inputs
  % once, and its nodes refer to them by their place in `problems`.
  found = struct('ids', [], 'problems', {{}});
  if strcmp(node.kind, 'plan')
    problem = node.problem;
    form = node.form;
    expression = [];
  else
    problem = wgrid_internal.new_problem([], [], [], [], {});
    form = 'expression';
    [expression, found] = without_plans(node, found);
  end
  saved = struct('format', 'wgrid_operator', 'version', 2, 'uvw', {problem.uvw}, ...
                 'freq', {problem.freq}, 'npix', {problem.npix}, 'pixsize', {problem.pixsize}, ...
                 'options', problem.options, 'form', form, 'reweights', {problem.reweights}, ...
                 'expression', expression, 'problems', {found.problems});
end

function [node, found] = without_plans(node, found)
  if strcmp(node.kind, 'plan')
    place = find([found.ids, node.plan.id] == node.plan.id, 1);
    found.ids(place) = node.plan.id;
    found.problems{place} = node.problem;
    node = struct('kind', 'plan', 'problem', place, 'form', node.form);
    return
  end
  for k = 1:numel(node.parts)
    if ~isfield(node.parts{k}, 'values')
      [node.parts{k}, found] = without_plans(node.parts{k}, found);
    end
  end
end
