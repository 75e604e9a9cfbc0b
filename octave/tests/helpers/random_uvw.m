function uvw = random_uvw(rows, freq, pixsize)
  % Metres, uniform up to the Nyquist limit.
  uvw = (rand(rows, 3) - 0.5) * 299792458 / max(freq) / max(pixsize);
end
