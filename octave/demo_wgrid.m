% Images and cleans a simulated wide field, checks it against the direct sum, and writes a picture.

% A spiral of 40 sources from 1 Jy down to 10 mJy, over 24 degrees of sky.
k = (1:40).';
pixsize = 0.0015;
pixels = round(22 * sqrt(k) .* [sin(2.4 * k), cos(2.4 * k)]);
sources = [pixels * pixsize, 0.01.^((k - 1) / 39)];
obs = wgrid_simulate('sources', sources, 'antennas', 20, 'diameter', 200, 'noise', 0.1);

npix = 320;
epsilon = 1e-6;
img = wgrid_clean(obs, npix, pixsize, 'weighting', 'briggs', 'epsilon', epsilon);
fprintf('Octave: %d visibilities on %d x %d pixels; CLEAN found %.2f of %.2f Jy\n', ...
        numel(obs.vis), npix, npix, sum(img.model(:)), sum(sources(:, 3)));

% The direct sum is slow, so take every sixteenth pixel along each axis.
weights = wgrid_weights(obs, npix, pixsize, 'weighting', 'briggs');
exact = vis2dirty(obs.uvw, obs.freq, obs.vis, npix / 16, 16 * pixsize, 'method', 'direct', ...
                  'wgt', weights / sum(weights(:)), 'divide_by_n', false, 'warnings', false);
achieved = norm(img.dirty(1:16:end, 1:16:end) - exact, 'fro') / norm(exact, 'fro');
fprintf('Octave: relative error against the direct sum %.1e (epsilon %g)\n', achieved, epsilon);
assert(achieved <= epsilon);

picture = fullfile(pwd(), 'demo-octave.png');
wgrid_show(img, 'file', picture);
fprintf('Octave: wrote %s\n', picture);
