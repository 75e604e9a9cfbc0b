function file = uvfits_file(name)
  skip_unless(has_cfitsio(), 'CFITSIO');
  file = data_file('uvfits', [name, '.uvfits']);
end
