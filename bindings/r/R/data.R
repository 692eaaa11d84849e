# How data are understood.

shoal_data <- function(data, ...) {
  analyse("data", by_flag(...), as_data(data), tables = "out")
}

as.data.frame.shoal_data <- function(x, ...) {
  cells <- attr(x, "tables")$out
  source <- attr(x, "request")$data
  is_derived <- names(cells) %in% c(names(x$first_rows[[1]]$derived), "source_line")
  table <- typed_table(cells)
  if (is.data.frame(source)) {
    # The other columns come straight from the caller's, and so keep their classes.
    headers <- trimws(as_utf8(names(source)))
    own <- match(names(cells), headers)
    own[is.na(own)] <- match(names(cells), paste0("source_", headers))[is.na(own)]
    for (at in which(!is_derived & !is.na(own))) table[[at]] <- source[[own[at]]][table$source_line]
  }
  table
}
