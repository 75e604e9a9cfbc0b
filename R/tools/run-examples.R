# Runs the example of each help page of the installed package, in a temporary folder.
library(wgrid)
setwd(tempdir())
pdf(NULL)
has_example <- function(page) "\\examples" %in% vapply(page, attr, "", "Rd_tag")
pages <- Filter(has_example, tools::Rd_db("wgrid"))
runs <- function(page) {
  script <- tempfile(fileext = ".R")
  tools::Rd2ex(page, script, commentDonttest = FALSE)
  !inherits(try(capture.output(source(script, local = new.env()))), "try-error")
}
passed <- vapply(pages, runs, NA)
writeLines(c(R.version.string, sprintf("FAILED: %s", names(pages)[!passed])))
cat(sprintf("r-examples: %d passed, %d failed\n", sum(passed), sum(!passed)))
quit(status = as.integer(!all(passed)))
