function assert_exact(uvw, freq, image, pixsize, epsilon, varargin)
  % Both one-shot calls meet epsilon against the definition, in the precision of `image`.
  matrix = dense_operator(uvw, freq, size(image), pixsize, varargin{:});
  vis = cast(random_vis(size(uvw, 1), numel(freq)), class(image));
  options = [varargin, {'epsilon', epsilon}];
  forward = dirty2vis(uvw, freq, image, pixsize, options{:});
  adjoint = vis2dirty(uvw, freq, vis, size(image), pixsize, options{:});
  assert({class(forward), class(adjoint)}, {class(image), class(image)});
  assert_close(forward, reshape(matrix * double(image(:)), size(vis)), epsilon);
  assert_close(adjoint, reshape(real(matrix' * double(vis(:))), size(image)), epsilon);
end
