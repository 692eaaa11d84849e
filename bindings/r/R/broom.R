# Methods for broom's generics. They are registered when the package generics is loaded, which lintr cannot see.
# nolint start: object_name_linter.

tidy.shoal_fit <- function(x, effects = c("fixed", "ran_pars"), conf.int = TRUE, conf.level = x$confidence,
                           conf.method = c("profile", "bootstrap"), ...) {
  effects <- match.arg(effects, c("fixed", "ran_pars", "contrast", "derived"), several.ok = TRUE)
  table <- if (conf.int) estimates_at(x, conf.level, match.arg(conf.method)) else estimates(x)
  table <- table[table$effect %in% effects, conf.int | !startsWith(names(table), "conf.")]
  rownames(table) <- NULL
  table
}

glance.shoal_fit <- function(x, ...) {
  criteria <- if (x$objective == "likelihood") c(logLik(x), stats::AIC(x), stats::BIC(x)) else rep(NA_real_, 3)
  data.frame(
    nobs = nobs(x), npar = length(x$ranges), logLik = criteria[1], AIC = criteria[2], BIC = criteria[3],
    rmse = if (x$objective == "rmse") x$best$value else NA_real_
  )
}

augment.shoal_fit <- function(x, newdata = NULL, whom = c("individual", "median", "population"), ...) {
  refuse_dots("augment", ...)
  rows <- rows_for(x, newdata)
  shares <- row_shares(x, rows, match.arg(whom))
  added <- list(.fitted = shares$expected, .resid = if (!all(is.na(shares$observed))) shares$observed - shares$expected)
  options <- colnames(shares$expected)
  suffixes <- if (identical(options, c("x", "y"))) "" else paste0("_", options)
  frame <- rows$frame
  for (name in names(added)[lengths(added) > 0]) {
    for (option in seq_along(suffixes)) frame[[paste0(name, suffixes[option])]] <- unname(added[[name]][, option])
  }
  frame
}

tidy.shoal_fit_by <- function(x, ...) {
  stacked(lapply(x$groups, tidy.shoal_fit, ...))
}

glance.shoal_fit_by <- function(x, ...) {
  stacked(lapply(x$groups, glance.shoal_fit))
}

tidy.shoal_result <- function(x, ...) {
  as.data.frame(x)
}

glance.shoal_posterior <- function(x, ...) {
  accounts <- stats::setNames(as.list(x[["k"]]), sprintf("p_%s", names(x[["k"]])))
  list2DF(c(x[c("log_evidence", "log_evidence_error")], accounts))
}

# nolint end
