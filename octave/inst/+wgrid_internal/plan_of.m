function [id, form, guard] = plan_of(operator)
  % The number of an operator's plan, which is made if need be. It is good while `guard` lives.
  wgrid_internal.check_operator(operator);
  fields = struct(operator);
  if ~isfield(fields, 'plan')  % loaded before the package was
    fields.plan = wgrid_internal.new_plan();
  end
  id = fields.plan.id;
  guard = fields.plan.guard;
  if ~wgrid_mex('has_plan', id)
    wgrid_internal.check_saved(fields);
    pairs = wgrid_internal.option_pairs({fields.options});
    wgrid_mex('plan', id, fields.uvw, fields.freq, fields.npix, fields.pixsize, pairs{:});
  end
  form = fields.form;
end
