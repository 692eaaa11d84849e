# The command's figures, on R's device or in a file.

plot.shoal_result <- function(x, file = NULL, ...) {
  if (!inherits(x, paste0("shoal_", c("fit", "fit_by", "posterior", "compare", "landscape", "predict", "design")))) {
    fail("a result of ", class(x)[1], "() has no figure; as.data.frame() gives its numbers")
  }
  path <- or_else(file, tempfile(fileext = ".png"))
  if (is.null(file)) on.exit(unlink(path))
  style <- overridden(only(attr(x, "request")$arguments, figure_flags), by_flag(...))
  unknown <- setdiff(names(style), c(figure_flags, "plot-data"))
  if (length(unknown) > 0) fail("plot() has no argument ", argument_name(unknown[1]), "; see ?plot.shoal_result")
  # Resampling is slow, and only a band shows it.
  unseen <- if (is.null(style[["band"]])) c("bootstrap", "resample", "interval")
  drawn <- run_again(x, c(style, plot = path), dropped = unseen, tables = "plot-data")
  if (is.null(file)) show_picture(png::readPNG(path, native = TRUE))
  invisible(typed_table(drawn$tables[["plot-data"]]))
}

show_picture <- function(picture) {
  before <- graphics::par(mar = rep(0, 4))
  on.exit(graphics::par(before))
  graphics::plot.new()
  graphics::plot.window(c(0, ncol(picture)), c(0, nrow(picture)), xaxs = "i", yaxs = "i", asp = 1)
  graphics::rasterImage(picture, 0, 0, ncol(picture), nrow(picture))
}
