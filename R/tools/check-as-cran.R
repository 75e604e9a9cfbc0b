# Runs R CMD check --as-cran on a tarball, without the network and LaTeX, in the current folder.
tarball <- commandArgs(trailingOnly = TRUE)

# An empty repository stands in for CRAN.
repository <- file.path(tempdir(), "repository")
dir.create(contrib.url(repository, "source"), recursive = TRUE)
invisible(file.create(file.path(contrib.url(repository, "source"), "PACKAGES")))
profile <- file.path(tempdir(), "profile.R")
address <- paste0("file://", repository)
writeLines(sprintf("options(repos = c(CRAN = %s))", deparse(address)), profile)
Sys.setenv(
  R_PROFILE_USER = profile, "_R_CHECK_CRAN_INCOMING_REMOTE_" = "false",
  "_R_CHECK_SYSTEM_CLOCK_" = "false",
  R_STRIP_SHARED_LIB = "strip -S",
  "_R_SHLIB_STRIP_" = "true" # most of the library's size is debugging information
)
Sys.unsetenv("WGRID_DATA") # CRAN has no real data
status <- tools::Rcmd(c("check", "--as-cran", "--no-manual", shQuote(tarball)))

findings <- tools::check_packages_in_dir_details(logs = "wgrid.Rcheck/00check.log")
findings <- findings[!findings$Status %in% c("OK", "Note_to_CRAN_maintainers"), ]
if (status != 0 || nrow(findings) > 0) {
  print(findings)
  quit(status = 1)
}
