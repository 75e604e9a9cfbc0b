function vis = random_vis(rows, channels)
  vis = complex(rand(rows, channels) - 0.5, rand(rows, channels) - 0.5);
end
