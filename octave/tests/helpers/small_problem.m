function p = small_problem()
  p.freq = [1e9, 1.3e9, 1.1e9];
  p.npix = [12, 9];
  p.pixsize = 0.01;
  p.uvw = random_uvw(40, p.freq, p.pixsize);
  p.image = rand(p.npix) - 0.5;
  p.vis = random_vis(40, 3);
  p.operator = @(varargin) wgrid_operator(p.uvw, p.freq, p.npix, p.pixsize, varargin{:});
end
