function version = wgrid()
  % The wide-field measurement operator of radio interferometry.
  %
  %   wgrid              prints this overview
  %   version = wgrid()  gives the package's version
  %
  % The operator turns a sky image into visibilities, and its adjoint turns them
  % back, to the relative accuracy 'epsilon' over any field of view:
  %
  %   vis(r, c) = wgt(r, c) * sum over pixels of
  %               image / n * exp(-2i * pi * (u * l + v * m - w * (n - 1)))
  %
  % Baselines are in metres, frequencies in Hz and angles in radians. Each name
  % below has its own help, and help wgrid_options lists the operator's options.
  %
  %   One call         vis2dirty, dirty2vis, ms2dirty, dirty2ms
  %   A kept operator  wgrid_operator, wgrid_forward, wgrid_adjoint, wgrid_normal,
  %                    wgrid_info, wgrid_reweight, wgrid_spectrum, wgrid_partition
  %   Algebra          wgrid_diagonal, wgrid_linear, wgrid_norm
  %   Observations     wgrid_simulate, wgrid_predict, wgrid_select, wgrid_join,
  %                    wgrid_rephase, wgrid_lm, wgrid_radec
  %   Images           wgrid_weights, wgrid_image, wgrid_psf, wgrid_clean,
  %                    wgrid_restore, wgrid_show
  %   Files            wgrid_read, wgrid_read_uvfits, wgrid_read_ms,
  %                    wgrid_read_fits, wgrid_write_uvfits, wgrid_write_ms,
  %                    wgrid_write_fits
  %
  % Example:
  %   version = wgrid()
  %   obs = wgrid_simulate('times', 8);
  %   A = wgrid_operator(obs.uvw, obs.freq, 128, 2e-3);
  %   dirty = reshape(A' * obs.vis(:), 128, 128);
  %
  % See also: wgrid_operator, wgrid_image.
  if nargout == 0
    help('wgrid');
  else
    description = pkg('describe', 'wgrid');
    version = description{1}.version;
  end
end

%!assert (regexp(wgrid(), '^\d+\.\d+\.\d+'), 1)
