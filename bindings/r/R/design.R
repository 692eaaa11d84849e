# Searching for an experiment's conditions.

shoal_design <- function(design = NULL, ..., allowed = NULL, done = NULL) {
  table <- function(data, argument) if (!is.null(data)) as_data(data, argument)
  analyse("design", planning_arguments(design, ..., allowed = table(allowed, "allowed"), done = table(done, "done")))
}

as.data.frame.shoal_design <- function(x, ...) {
  rows <- x[["design"]]
  if (length(rows) == 0) fail("no design was found. ", x$verdict)
  headers <- stats::setNames(nm = names(rows[[1]]))
  table <- list2DF(lapply(headers, function(header) unlist(lapply(rows, `[[`, header))))
  # An empty column of outcomes marks a design of shares.
  if (x$shares) table$p_x <- NA_real_
  table
}
