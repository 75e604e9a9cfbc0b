function operator = wgrid_reweight(operator, wgt)
  % Give an operator other weights, without planning again.
  %
  %   B = wgrid_reweight(A, wgt)
  %
  % wgt replaces the weights of A. It is rows x channels, or a vector for the rows or
  % else the channels, or [] for none. With a third dimension it weights each slice
  % of a stack apart. A is unchanged, and what is inactive in A stays so. B shares
  % the plan of A, and may outlive it.
  %
  % Example:
  %   obs = wgrid_simulate('times', 8);
  %   A = wgrid_operator(obs, 64, 2e-3);
  %   uniform = wgrid_weights(obs, 64, 2e-3, 'weighting', 'uniform');
  %   dirty = wgrid_adjoint(wgrid_reweight(A, uniform), obs.vis) / sum(uniform(:));
  %
  % See also: wgrid_operator, wgrid_weights.
  wgrid_internal.require(nargin, {'A', 'wgt'});
  node = wgrid_node.of_operator(operator);
  if strcmp(node.kind, 'slices')
    node = reweighted_slices(node.parts, wgt);
  else
    node = wgrid_node.by_slices({wgt}, {'wgt'}, @(one) reweighted(node, one));
  end
  operator = wgrid_operator('node', node);
end

function node = reweighted_slices(parts, wgt)
  if ~any(size(wgt, 3) == [1, numel(parts)])
    error('wgrid:shape', 'wgrid: wgt has %d slices; it must have 1 or %d', size(wgt, 3), ...
          numel(parts));
  end
  for k = 1:numel(parts)
    parts{k} = reweighted(parts{k}, wgrid_internal.layer_of(wgt, k));
  end
  node = wgrid_node.sliced(parts);
end

function child = reweighted(node, wgt)
  % Earlier weights matter only for the samples that they made inactive, so a loop of reweightings
  % holds few of them.
  parent = wgrid_internal.plan_of(node);
  child = node;
  child.plan = wgrid_internal.new_plan();
  wgrid_mex('reweight', child.plan.id, parent, wgt);
  samples = @(id) wgrid_mex('info', id).samples;
  child.plan.is_spent = samples(child.plan.id) == samples(parent);
  child.problem.reweights = [node.problem.reweights(1:end - node.plan.is_spent), {wgt}];
end

%!test
%! A = wgrid_operator([1, 2, 3; 4, 5, 6; 7, 8, 9], 1e8, 3, 0.01, 'wgt', [1; 0; 5]);
%! assert(abs(wgrid_reweight(A, [2; 3; 4]) * diag([0, 1, 0])), [2; 0; 4], 1e-5);
