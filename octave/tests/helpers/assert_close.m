function assert_close(actual, expected, tolerance)
  % Equal sizes, and a relative rms error of at most `tolerance`.
  assert(size(actual), size(expected));
  difference = norm(double(actual(:)) - double(expected(:)));
  assert(difference <= tolerance * norm(double(expected(:))), ...
         'the relative error is %.3g, above %.3g', difference / norm(expected(:)), tolerance);
end
