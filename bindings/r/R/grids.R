# Scans and landscapes.

shoal_scan <- function(data, ..., grid = FALSE) {
  path <- if (isTRUE(grid)) tempfile(fileext = ".npy") else grid
  if (isTRUE(grid)) on.exit(unlink(path))
  found <- analyse("scan", by_flag(..., grid = path), as_data(data))
  if (isTRUE(grid)) found$grid <- read_grid(path, found$axes)
  found
}

# A NumPy file of doubles, whose last axis runs fastest where R's first does.
read_grid <- function(path, axes) {
  file <- file(path, "rb")
  on.exit(close(file))
  magic_and_version <- 8
  readBin(file, "raw", magic_and_version)
  readBin(file, "raw", readBin(file, "integer", size = 2, signed = FALSE, endian = "little"))
  values <- axis_values(axes)
  cells <- readBin(file, "double", prod(lengths(values)), endian = "little")
  if (length(axes) == 0) cells else aperm(array(cells, rev(unname(lengths(values))), rev(lapply(values, number_text))))
}

axis_values <- function(axes) {
  stats::setNames(lapply(axes, function(axis) as.double(axis$values)), pluck(axes, "name", ""))
}

as.data.frame.shoal_scan <- function(x, ...) {
  names <- names(x$best$params)
  params <- lapply(stats::setNames(names, names), function(name) pluck(x$top, c("params", name)))
  list2DF(c(params, list(value = pluck(x$top, "value"))))
}

shoal_landscape <- function(data, ...) {
  analyse("landscape", check_csv_out(by_flag(...)), as_data(data), tables = "out")
}

as.data.frame.shoal_landscape <- function(x, ...) {
  typed_table(attr(x, "tables")$out)
}
