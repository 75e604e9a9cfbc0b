function node = planned(problem)
  plan = wgrid_internal.new_plan();
  wgrid_internal.make_plan(plan.id, problem);
  node = wgrid_node.of_plan(problem, plan, 'forward');
end
