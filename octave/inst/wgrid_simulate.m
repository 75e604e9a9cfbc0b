function obs = wgrid_simulate(varargin)
  % Simulate an observation of point sources or of an image.
  %
  %   obs = wgrid_simulate(name, value, ...)
  %
  % The result has the fields that wgrid_read_uvfits gives. Visibilities are in Jy,
  % with no 1 / n. In obs.antennas, an east, north, up array stands at longitude 0.
  % Options, with their defaults:
  %
  %   antennas     32: how many to generate, or n x 3 positions in metres
  %   frame        of the positions: 'enu' (east, north, up) or 'itrf' (geocentric)
  %   diameter     360: of a generated array, in metres
  %   latitude     -pi / 6: of an east, north, up array
  %   ra, dec      0 and -pi / 6: the phase centre
  %   hour_angles  [-4, 4]: the first and the last, in hours
  %   times        48: how many between them
  %   band         [140e6, 160e6]: its edges, in Hz
  %   channels     4: how many equal ones in the band
  %   freq         a vector in Hz, in place of band and channels
  %   sources      n x 3: l, m and Jy; a fourth column is a spectral index. With no
  %                image either, nine built-in ones
  %   image        Jy per pixel, added to the sources
  %   pixsize      of the image, in radians
  %   epsilon      1e-10: the accuracy of the image's visibilities
  %   reference, spectrum, dish, pointing, max_memory
  %                as for wgrid_predict
  %   noise        0: the standard deviation of each real and imaginary part, in Jy
  %   seed         0: of the noise, which is the same in R and in C
  %   nthreads, progress, warnings
  %                as for wgrid_operator
  %
  % Example:
  %   obs = wgrid_simulate('antennas', 16, 'sources', [0, 0, 1; 0.1, -0.05, 0.5], ...
  %                        'noise', 0.2, 'seed', 7);
  %   size(obs.vis)
  %
  % See also: wgrid_predict, wgrid_image, wgrid_read, wgrid_show.
  pairs = wgrid_internal.option_pairs(varargin);
  obs = wgrid_mex('simulate', pairs{:});
end

%!test
%! obs = wgrid_simulate('antennas', 4, 'times', 2, 'channels', 3, 'sources', [0, 0, 2]);
%! assert(abs(obs.vis - 2 * ones(12, 3)) < 1e-12);
