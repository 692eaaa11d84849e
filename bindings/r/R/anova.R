# Tests of a fit's own terms, and between fits.

anova.shoal_fit <- function(object, ...) {
  fits <- list(object, ...)
  if (length(fits) == 1) {
    return(own_tests(object))
  }
  if (!all(vapply(fits, inherits, NA, c("shoal_fit", "shoal_fit_by")))) {
    fail("anova() tests fits from shoal_fit() only, and has no options; set other models beside them with AIC()")
  }
  written <- as.list(substitute(list(object, ...)))[-1]
  is_plain <- vapply(written, function(code) is.name(code) && grepl("^[A-Za-z][A-Za-z0-9._]*$", code), NA)
  labels <- paste0("fit", seq_along(fits))
  labels[is_plain] <- as.character(written[is_plain])
  nested_tests(fits, make.unique(labels))
}

anova_table <- function(table, labels, heading, notes) {
  rownames(table) <- labels
  structure(table, heading = heading, notes = notes, class = c("shoal_anova", "anova", "data.frame"))
}

nested_tests <- function(fits, labels) {
  # The command calls a fit by its file's name. Each has a folder, as some systems ignore case.
  folders <- file.path(root <- tempfile("shoalscan"), seq_along(fits))
  on.exit(unlink(root, recursive = TRUE))
  lapply(folders, dir.create, recursive = TRUE)
  paths <- unlist(Map(write_utf8, lapply(fits, attr, "json"), file.path(folders, paste0(labels, ".json"))))
  rows <- from_json(run_command("anova", data = unname(paths))$json)$fits
  table <- list2DF(list(
    npar = pluck(rows, "free_parameters"), AIC = pluck(rows, "aic"), BIC = pluck(rows, "bic"),
    logLik = -pluck(rows, "value"), Chisq = pluck(rows, c("test", "statistic")),
    Df = pluck(rows, c("test", "degrees_of_freedom")), "Pr(>Chisq)" = pluck(rows, c("test", "p_value"))
  ))
  labels <- pluck(rows, "name", "")
  notes <- pluck(rows, "note", "")
  heading <- "Likelihood-ratio tests, each of a fit against the one before\n"
  anova_table(table, labels, heading, paste0(labels, ": ", notes, ".")[notes != ""])
}

tests_table <- function(tests, labels, notes) {
  table <- records(tests, statistic = NA_real_, degrees_of_freedom = NA_real_, p_value = NA_real_)
  names(table) <- c("Statistic", "Df", "Pr(>Statistic)")
  anova_table(table, labels, "Tests, each against the best fit without the term\n", notes)
}

term_label <- function(test) {
  paste(c(test$term, test$parameter, if (test$term != "vary") c("by", test$column)), collapse = " ")
}

own_tests <- function(fit) {
  social <- fit[["social_effect"]]
  tests <- c(fit[["tests"]], if (!is.null(social)) list(social))
  labels <- c(vapply(fit[["tests"]], term_label, ""), if (!is.null(social)) "social effect")
  note <- sprintf("social effect: p is from %d simulations, which limit how small it can be.", social$simulations)
  tests_table(tests, labels, note)
}

print.shoal_anova <- function(x, ...) {
  if (nrow(x) == 0) cat("There is nothing to test.\n") else NextMethod()
  for (note in attr(x, "notes")) writeLines(strwrap(note, exdent = 2))
  invisible(x)
}
