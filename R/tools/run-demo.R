# Runs the installed package's demo, drawing into a PNG file.
file <- commandArgs(trailingOnly = TRUE)
png(file, width = 15, height = 7, units = "in", res = 110)
source(system.file("demo", "wide_field.R", package = "wgrid", mustWork = TRUE))
invisible(dev.off())
cat("Wrote", normalizePath(file), "\n")
