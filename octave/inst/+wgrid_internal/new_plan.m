function plan = new_plan()
  % The number for a plan that is yet to be made, and a guard whose last copy destroys the plan.
  % The handle reaches the MEX file even after `pkg unload`. `is_spent` is for wgrid_reweight.
  gateway = @wgrid_mex;
  id = gateway('new_id');
  plan = struct('id', id, 'guard', onCleanup(@() gateway('destroy', id)), 'is_spent', false);
end
