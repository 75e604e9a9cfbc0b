# R CMD check allows two processes.
most_workers <- function() if (asNamespace("wgrid")$has_core_limit()) 2 else 5

# Workers on this machine, over loopback. They start faster without R's default packages.
new_cluster <- function(workers, ...) {
  parallel::makeCluster(
    workers, master = "localhost", rscript_args = "--default-packages=methods", ...
  )
}

# Also for a cluster that has lost workers.
end_cluster <- function(cluster) {
  for (k in seq_along(cluster)) {
    tryCatch(parallel::stopCluster(cluster[k]), error = function(error) close(cluster[[k]]$con))
  }
}

on_workers <- function(cluster, code) unlist(parallel::clusterCall(cluster, eval, substitute(code)))

plans_on <- function(cluster) {
  on_workers(cluster, .Call(asNamespace("wgrid")$c_count_plans))
}

# Hours of work for the direct sum.
endless_case <- function() new_case(1e5, 4, 1024, 4e-4, method = "direct")
