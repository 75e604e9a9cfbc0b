function text = drawable_text(ax, text)
  % UTF-8 text, changed so that the toolkit of these axes draws it as it reads.
  if ~exist('OCTAVE_VERSION', 'builtin') || ...
     ~strcmp(graphics_toolkit(ancestor(ax, 'figure')), 'gnuplot')
    return
  end
  % gnuplot draws a character that no font has as a box larger than the page.
  rare = unique(regexp(text, '[^\x00-\x{17f}]', 'match'));
  for k = 1:numel(rare)
    code = polyval(double(unicode2native(rare{k}, 'UTF-32BE')), 256);
    [status, fonts] = system(sprintf('fc-list :charset=%x family 2>/dev/null', code));
    if status ~= 0 || isempty(fonts)
      text = strrep(text, rare{k}, sprintf('<U+%04X>', code));
    end
  end
  % Octave puts the text between double quotes, where a quote would end it and backquotes would run
  % a command. Octal codes are only characters.
  codes = {'\', '\134'; '"', '\0042'; '`', '\140'; '@', '\100'; newline(), '\n'};
  for k = 1:size(codes, 1)
    text = strrep(text, codes{k, :});
  end
end
