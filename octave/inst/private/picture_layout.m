function layout = picture_layout(picture, area, page)
  % Centres the frame in `area`, with room beside it for its marks and the bar. `area` is a corner
  % and a size, and `page` a size, in inches. Gives positions in fractions of the page.
  sides = [marks_width(picture.y), 0.3];
  if ~isempty(picture.shades)
    sides(2) = 0.45 + marks_width(picture.bar);
  end
  sides = sides * min(1, 0.55 * area(3) / sum(sides));
  room = area(3:4) - [sum(sides), 0];
  frame = min(room(1), room(2) / picture.aspect) * [1, picture.aspect];
  corner = area(1:2) + [sides(1), 0] + (room - frame) / 2;
  layout.frame = [corner, frame] ./ [page, page];
  layout.bar = [corner + [frame(1) + 0.1 * sides(2), 0], 0.13 * sides(2), frame(2)] ./ [page, page];
  layout.inches = max(frame);
end

function width = marks_width(ruler)
  width = 0.6 + 0.085 * max(cellfun(@numel, strsplit(ruler.marks, newline())));
end
