function wgrid_options()
  % The options of wgrid_operator, the one-call functions and the imaging functions.
  %
  % They are name, value pairs or a struct, in any letter case. Defaults are in
  % brackets, and [] stands for them.
  %
  % What is computed:
  %   wgt            [none] rows x channels, or a vector with a value for each row or
  %                  else each channel. It multiplies in both directions: wgrid_normal
  %                  holds it twice, so pass square roots for weighted least squares.
  %   mask           [none] the same shapes, logical or numeric. A sample is inactive
  %                  where mask or wgt is 0: its value is never used, and the forward
  %                  result there is 0. A row with no active sample may have NaN in uvw.
  %   w_range        [0, Inf] only samples with low <= |w| < high, in wavelengths, are
  %                  active.
  %   do_wgridding   [true] false: w is 0 and n is 1.
  %   divide_by_n    [true] false: no 1/n.
  %   center         [0, 0] the direction cosines of the central pixel, for facets.
  %   flip_u, flip_v, flip_w
  %                  [false] negate that column of uvw, to match other conventions
  %                  (doc/conventions.md). UVFITS data as stored need the first two,
  %                  though not from wgrid's readers. The textbook's sign needs the
  %                  third.
  %
  % Spectra and beams:
  %   complex_image  [false] true: the image is complex, and the adjoint is the
  %                  Hermitian transpose.
  %   spectrum       [none] channels x k, real, as from wgrid_spectrum. The image is nx
  %                  x ny x k, and a channel sees its k layers in these amounts.
  %   beams          [none] nx x ny x b, real or complex: gains that depend on
  %                  direction, each of which multiplies the image.
  %   beam_rows, beam_channels
  %                  [ones] rows x b and channels x b, real or complex. A sample sees
  %                  each beam by the product of the two.
  %   dish           [none] a diameter in metres. Each channel sees the sky times that
  %                  dish's Airy beam, within epsilon of its peak.
  %   pointing       [0, 0] l and m of the dish's axis.
  %
  % How it is computed:
  %   epsilon        [1e-6; in single, 1e-4] the greatest relative rms error against the
  %                  direct sum, from 0.1 down to 2e-13, or in single 1e-5. It excludes
  %                  the rounding of the phase itself, and results that cancel to almost
  %                  nothing: see accuracy (doc/accuracy.md).
  %   precision      ['double'] or 'single'. Octave returns that class, and its one-call
  %                  functions default to the class of their input. R always returns
  %                  doubles.
  %   method         ['gridding'] 'direct': the exact sum, for checking.
  %   normal         ['gridding'] 'convolution': wgrid_normal works from point spread
  %                  functions that are made once, and never visits a sample. It pays
  %                  where samples outnumber pixels. It is refused with the direct sum.
  %   fft            ['auto'] 'fftw': every transform goes through FFTW.
  %   kernel         ['optimal'] 'es': the paper's modified ES kernel.
  %   sigma          [the planner's] the least and greatest oversampling. A range that
  %                  cannot meet epsilon is refused; a low one may cost adjointness.
  %   nthreads       [0] 0: all that the process may use, obeying OMP_NUM_THREADS,
  %                  OMP_THREAD_LIMIT and R's check limit. A forked process uses one.
  %                  The result does not depend on it.
  %   max_memory     [the planner's] bytes of working memory. Less may be slower; too
  %                  little is refused with the amount needed.
  %
  % What is said:
  %   verbosity      [0] 1: the plan and the stage times; 2: more.
  %   progress       [on when interactive] a bar, once a call has run for two seconds.
  %   warnings       [true] warn of likely slips, such as freq in MHz or pixsize in
  %                  degrees.
  %
  % Example:
  %   obs = wgrid_simulate('antennas', 12, 'times', 10);
  %   facet = vis2dirty(obs.uvw, obs.freq, obs.vis, 64, 1e-3, 'center', [0.1, -0.05]);
  %
  % See also: wgrid_operator, vis2dirty, wgrid_image.

  % Written by tools/option_help.py from doc/reference.md.
  help('wgrid_options');
end

%!assert(~isempty(strfind(evalc('wgrid_options()'), 'epsilon')))
