function [card, pixels] = read_fits_image(file)
  % card(name) is a number from the header, and `pixels` the first plane of a floating image.
  bytes = fileread(file);
  cards = reshape(bytes(1:80 * floor(end / 80)), 80, []).';
  row_of = @(name) find(all(cards(:, 1:8) == sprintf('%-8s', name), 2), 1);
  card = @(name) sscanf(cards(row_of(name), 11:end), '%f', 1);
  source = fopen(file, 'r', 'ieee-be');
  fseek(source, 2880 * ceil(row_of('END') / 36));
  pixels = fread(source, [card('NAXIS1'), card('NAXIS2')], sprintf('float%d', -card('BITPIX')));
  fclose(source);
end
