function img = wgrid_image(obs, varargin)
  % Image an observation: the dirty image, the PSF and the fitted beam.
  %
  %   img = wgrid_image(obs, name, value, ...)
  %   img = wgrid_image(obs, npix, pixsize, name, value, ...)
  %
  % obs is from wgrid_read or wgrid_simulate, or any struct with uvw, freq and
  % vis. npix and pixsize (radians) are one number or two; one that is [] or
  % left out is chosen to suit the baselines. The result is a struct:
  %
  %   dirty              nx x ny, in Jy per beam: a point source of S Jy reads S
  %   psf                nx x ny, with a peak of 1
  %   l, m               the direction cosines along the first index (to the east)
  %                      and along the second (to the north)
  %   beam               major and minor (full widths at half maximum) and angle
  %                      (from north through east), in radians
  %   pixsize, center    as used
  %   freq, bandwidth    of the channels that are not wholly flagged, in Hz
  %   time               the first Modified Julian Date
  %   ra, dec, equinox, telescope, object, stokes, radesys, specsys
  %                      as in obs
  %
  % With several Stokes parameters or bands, the pixels are nx x ny x Stokes x
  % bands, and freq, bandwidth and the beam have a value for each band. Each slice
  % is weighted and imaged as if it were alone.
  %
  % Options are those of wgrid_operator, where wgt replaces obs.wgt, mask flags
  % further samples and divide_by_n has no effect, and also:
  %
  %   weighting          'natural' (the default), 'uniform' or 'briggs'
  %   robust             0: Briggs's parameter, from -2 (near uniform) to 2 (natural)
  %   taper              0: the full width at half maximum, in radians, of a
  %                      Gaussian that smooths the image
  %   uv_range           [0, Inf]: the uv distances to use, in wavelengths
  %   channels_out       1: the number of bands, with equal numbers of channels
  %
  % Example:
  %   img = wgrid_image(wgrid_simulate(), 'weighting', 'uniform');
  %   peak = max(img.dirty(:))
  %   beam_in_arcmin = [img.beam.major, img.beam.minor] * 180 / pi * 60
  %
  % See also: wgrid_clean, wgrid_psf, wgrid_weights, wgrid_show, wgrid_write_fits.
  wgrid_internal.require(nargin, {'obs'});
  list = imaging_arguments(varargin);
  img = wgrid_mex('image', obs, list{:});
end

%!demo
%! % Nine simulated sources across a wide field.
%! img = wgrid_image(wgrid_simulate(), 'weighting', 'briggs');
%! wgrid_show(img);

%!test
%! img = wgrid_image(wgrid_simulate('times', 4, 'sources', [0.02, -0.01, 3]), 64, 1e-3);
%! assert(img.dirty(33 + 20, 33 - 10), 3, 1e-4);
%! assert(img.psf(33, 33), 1, 1e-5);
