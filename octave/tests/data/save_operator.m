% Writes small operators in the current saved format, for the tests. Run it in this folder, with
% the package loaded, when the format's version changes, and keep the earlier files.
addpath(fullfile('..', 'helpers'));
[plain, options] = saved_problem();
A = wgrid_operator(plain{:});
terms = wgrid_reweight(wgrid_operator(plain{:}, options{:}), [4; 5]);
reversed = wgrid_linear(@(x) flipud(x), @(y) flipud(y), [12, 12]);
B = [[2i * conj(A); (A' * A + wgrid_diagonal(1:12))' * reversed], speye(16, 4) * terms];
save_header_format_string('# wgrid operators, written by save_operator.m');
save('-text', '-zip', sprintf('operator-%d.txt.gz', saveobj(A).version), 'A', 'B');
