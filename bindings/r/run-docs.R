# Runs the R code of a Markdown page, in a folder of its own. Installing is left to the caller.
lines <- readLines(commandArgs(trailingOnly = TRUE), encoding = "UTF-8")
fences <- matrix(grep("^```", lines), nrow = 2)
blocks <- fences[, lines[fences[1, ]] == "```r", drop = FALSE]
code <- parse(text = unlist(lapply(seq_len(ncol(blocks)), function(at) lines[(blocks[1, at] + 1):(blocks[2, at] - 1)])))
stopifnot(length(code) > 0)
setwd(tempdir())
options(warn = 2)
source(exprs = Filter(function(call) !"install.packages" %in% all.names(call), code), echo = TRUE)
