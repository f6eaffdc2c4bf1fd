# Times the plaid model or ISA, at its defaults, on the matrix in FOLDER/x.bin. Writes the seconds to FOLDER/found.txt, and then
# a line of rows and a line of columns for each bicluster, from 0.
# Rscript biclusters.R PACKAGE FOLDER ROWS
args <- commandArgs(trailingOnly = TRUE)
suppressMessages(library(args[1], character.only = TRUE))
path <- file.path(args[2], "x.bin")
x <- matrix(readBin(path, "double", file.size(path) / 8), as.integer(args[3]), byrow = TRUE)
set.seed(1)
if (args[1] == "biclust") {
  time <- system.time(fit <- biclust(x, BCPlaid(), verbose = FALSE))
  found <- lapply(seq_len(fit@Number), function(k) list(fit@RowxNumber[, k], matrix(fit@NumberxCol, fit@Number)[k, ]))
} else {
  time <- system.time(fit <- isa(x))
  found <- lapply(seq_len(ncol(fit$rows)), function(k) list(fit$rows[, k] != 0, fit$columns[, k] != 0))
}
members <- lapply(found, function(sides) sapply(sides, function(is_in) paste(which(is_in) - 1, collapse = " ")))
writeLines(c(as.character(time[["elapsed"]]), unlist(members)), file.path(args[2], "found.txt"))
