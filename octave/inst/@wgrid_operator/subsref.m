function varargout = subsref(~, ~) %#ok<STOUT>
  % Without this, A(1, 1) and A(:) would quietly be A.
  error('wgrid:type', ['wgrid: an operator has no elements or fields; apply it with A * x, or ' ...
                       'see full(A) and wgrid_info(A)']);
end
