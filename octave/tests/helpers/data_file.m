function file = data_file(varargin)
  % A file of the real data. Skips the test if there are none.
  folder = getenv('WGRID_DATA');
  if ~isfolder(folder)
    error('test:skip', 'WGRID_DATA names no folder of data');
  end
  file = fullfile(folder, varargin{:});
end
