function wgrid_options()
  % The options of wgrid_operator, the one-call functions and the imaging functions.
  %
  % They are name, value pairs or a struct, in any letter case. Defaults are in
  % brackets, and [] stands for them.
  %
  % What is computed:
  %   wgt            [none] rows x channels, or one for each row. It multiplies in both
  %                  directions: wgrid_normal holds it twice, so pass square roots for
  %                  weighted least squares.
  %   mask           [none] rows x channels, logical or numeric; 0 makes a sample
  %                  inactive.
  %   w_range        [0, Inf] only samples with low <= |w| < high, in wavelengths, are
  %                  active.
  %   do_wgridding   [true] false: w is 0 and n is 1.
  %   divide_by_n    [true] false: no 1/n.
  %   center         [0, 0] the direction cosines of the central pixel, for facets.
  %   flip_u, flip_v, flip_w
  %                  [false] negate that column of uvw, to match other conventions
  %                  (doc/conventions.md).
  %
  % How it is computed:
  %   epsilon        [1e-6; in single, 1e-4] the greatest relative rms error: see
  %                  accuracy (doc/accuracy.md).
  %   precision      ['double'] or 'single'. Octave returns that class, and its one-call
  %                  functions default to the class of their input. R always returns
  %                  doubles.
  %   method         ['gridding'] 'direct': the exact sum, for checking.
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
