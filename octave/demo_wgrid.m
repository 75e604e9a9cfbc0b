% Images a simulated wide-field sky, checks it against the direct sum, and writes a picture.
obs = wgrid_simulate('noise', 1);
epsilon = 1e-6;
img = wgrid_image(obs, 'weighting', 'briggs', 'epsilon', epsilon);
npix = size(img.dirty);
fprintf('Octave: imaged %d visibilities onto %d x %d pixels, %.0f degrees across\n', ...
        numel(obs.vis), npix, 2 * asind(npix(1) * img.pixsize(1) / 2));

% The direct sum is slow, so take every eighth pixel along each axis.
weights = wgrid_weights(obs, npix, img.pixsize, 'weighting', 'briggs');
exact = vis2dirty(obs.uvw, obs.freq, obs.vis, npix / 8, 8 * img.pixsize, 'method', 'direct', ...
                  'wgt', weights / sum(weights(:)), 'divide_by_n', false, 'warnings', false);
achieved = norm(img.dirty(1:8:end, 1:8:end) - exact, 'fro') / norm(exact, 'fro');
fprintf('Octave: relative error against the direct sum %.1e (epsilon %g)\n', achieved, epsilon);
assert(achieved <= epsilon);

picture = fullfile(pwd(), 'demo-octave.png');
wgrid_show(img, 'title', 'A simulated wide field, from Octave', 'file', picture);
fprintf('Octave: wrote %s\n', picture);
