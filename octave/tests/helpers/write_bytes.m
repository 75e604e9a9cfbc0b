function write_bytes(file, bytes)
  target = fopen(file, 'w');
  fwrite(target, bytes);
  fclose(target);
end
