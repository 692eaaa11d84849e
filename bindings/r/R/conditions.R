# Errors and warnings, with a class for each kind.

fail <- function(..., kind = "usage") {
  stop(errorCondition(paste0(...), class = c(paste0("shoalscan_", kind), "shoalscan_error")))
}

warn <- function(message, kind = NULL) {
  warning(warningCondition(message, class = c(sprintf("shoalscan_%s", kind), "shoalscan_warning")))
}

# For running again what has warned once already.
without_warnings <- function(code, class = "shoalscan_warning") {
  suppressWarnings(code, classes = class)
}

# A method's dots would otherwise swallow a mistyped argument.
refuse_dots <- function(method, ...) {
  if (...length() > 0) {
    name <- c(...names(), "")[1]
    extra <- if (is.na(name) || name == "") "further unnamed argument" else paste0("argument `", name, "`")
    fail(method, "() has no ", extra, " for this result; its help page lists them")
  }
}
