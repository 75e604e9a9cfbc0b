function result = has_cfitsio()
  result = true;
  try
    wgrid_read_uvfits('absent.uvfits');
  catch failure
    result = ~strcmp(failure.identifier, 'wgrid:unavailable');
  end
end
