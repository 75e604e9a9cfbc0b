function id = plan_of(node)
  % The number of a node's plan, which is made if need be. It is good while the node lives.
  if ~strcmp(node.kind, 'plan')
    error('wgrid:type', ['wgrid: A is an expression; it must be an operator as wgrid_operator ' ...
                         'made it']);
  end
  id = node.plan.id;
  if ~wgrid_mex('has_plan', id)
    wgrid_internal.make_plan(id, node.problem);
  end
end
