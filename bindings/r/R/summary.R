# A fit's tables in one place.

summary.shoal_fit <- function(object, ...) {
  tables <- list(coefficients = estimates(object), tests = own_tests(object), fit = glance.shoal_fit(object))
  structure(c(tables, list(result = object)), class = "summary.shoal_fit")
}

print.summary.shoal_fit <- function(x, digits = 4, ...) {
  if (!is.null(x$result[["call"]])) cat("Call:", deparse(x$result$call, nlines = 10), "", sep = "\n")
  if (!is.null(attr(x$result, "text"))) cat(attr(x$result, "text")) else print(x$coefficients, digits = digits)
  cat("\n")
  print(x$fit[!vapply(x$fit, anyNA, NA)], digits = digits + 2, row.names = FALSE)
  if (nrow(x$tests) > 0) {
    cat("\n")
    print(x$tests, digits = digits)
  }
  print_warnings(x$result$warnings)
  invisible(x)
}

# Any other result prints as its own summary.
summary.shoal_result <- function(object, ...) {
  object
}
