# Times one peer on the matrix in FOLDER/x.bin, and writes its graph and solutions beside it as doubles.
# Rscript peer.R PACKAGE FOLDER ROWS TAU LAMBDA...
args <- commandArgs(trailingOnly = TRUE)
suppressMessages({
  library(Matrix)
  library(args[1], character.only = TRUE)
})
path <- function(name) file.path(args[2], paste0(name, ".bin"))
put <- function(name, values) writeBin(as.double(values), path(name))
x <- matrix(readBin(path("x"), "double", file.size(path("x")) / 8), as.integer(args[3]), byrow = TRUE)
lambdas <- as.double(args[-(1:4)])

if (args[1] == "cvxbiclustr") {
  graph <- gkn_weights(x, phi = 0.5, k_row = 5, k_col = 5)
  edges <- function(incidence, weights) {
    ends <- apply(as.matrix(incidence) != 0, 1, which)
    rbind(ends - 1, weights)
  }
  put("rowEdges", edges(graph$E_row, graph$w_row))
  put("columnEdges", edges(graph$E_col, graph$w_col))
  time <- system.time(fits <- cobra(x, graph$E_row, graph$E_col, graph$w_row, graph$w_col, lambdas)$U)
} else if (args[1] == "CCMMR") {
  graph <- sparse_weights(x, k = 10, phi = 0.5)
  put("rowEdges", rbind(t(graph$keys) - 1, graph$values)[, graph$keys[, 1] < graph$keys[, 2]])
  put("columnEdges", c())
  # The solver that convex_clusterpath calls, with its defaults. The R around it takes minutes to order a large tree.
  near <- CCMMR:::.fusion_threshold(t(x), 1e-3)
  time <- system.time(
    found <- CCMMR:::.convex_clusterpath(
      t(x), t(graph$keys) - 1, graph$values, lambdas, rep(-1, length(lambdas)),
      1e-6, near, FALSE, TRUE, FALSE, FALSE, FALSE, 25, 5000
    )
  )
  fits <- lapply(seq_along(lambdas) - 1, function(at) t(found$clusterpath[, at * nrow(x) + seq_len(nrow(x))]))
} else {
  suppressMessages(library(gdata))
  edges <- function(items) {
    weights <- robust_weights(items, 1.345 * mad(items), 0.001, 5)
    rbind(combn(nrow(items), 2) - 1, weights)[, weights > 0]
  }
  put("rowEdges", edges(x))
  put("columnEdges", edges(t(x)))
  time <- system.time(fits <- list(rcbc(x, "no", lambdas, k_row = 5, k_col = 5, tau = as.double(args[4]))$U))
}
put("fits", unlist(lapply(fits, t)))
put("seconds", time[["elapsed"]])
