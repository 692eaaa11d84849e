# Fitting, and the estimates of a fit.

shoal_fit <- function(data, ...) {
  fit <- analyse("fit", by_flag(...), as_data(data))
  fit$call <- match.call()
  if (is.null(fit[["by"]])) fit else as_fit_by(fit)
}

coef.shoal_fit <- function(object, fixed = FALSE, ...) {
  values <- vapply(object$best$params, as.double, 0)
  if (fixed) values else values[names(values) %in% names(object$ranges)]
}

# A row for each parameter, each pair of levels and each derived value.
estimates <- function(fit, method = "profile") {
  free <- coef(fit)
  terms <- c(names(free), pluck(fit$differences, "name", ""), names(fit$derived))
  spreads <- paste0("sd_", sub(":[a-z]+$", "", unlist(fit$study$terms$vary)))
  effects <- c(
    ifelse(names(free) %in% spreads, "ran_pars", "fixed"),
    rep(c("contrast", "derived"), c(length(fit$differences), length(fit$derived)))
  )
  ends <- lapply(terms, function(term) fit$intervals[[term]][[method]])
  if (method == "profile") ends[effects == "contrast"] <- fit$differences
  values <- c(free, pluck(fit$differences, "estimate"), vapply(fit$derived, or_else, 0, NA_real_))
  p_values <- rep(NA_real_, length(terms))
  p_values[effects == "contrast"] <- pluck(fit$differences, "p_value")
  for (test in Filter(function(test) test$term != "effect", fit$tests)) {
    term <- if (test$term == "vary") paste0("sd_", test$parameter) else paste0(test$parameter, ":", test$column)
    p_values[terms == term] <- or_else(test$p_value, NA)
  }
  list2DF(list(
    effect = as.character(effects), term = as.character(terms), estimate = unname(values), p.value = p_values,
    conf.low = pluck(ends, "low"), conf.high = pluck(ends, "high")
  ))
}

# The same analysis with intervals of that level, for which the command has to run again.
at_level <- function(result, level) {
  if (identical(level, result$confidence)) {
    return(result)
  }
  new_result(run_again(result, list(confidence = level))$json, class(result)[1], attr(result, "request"))
}

estimates_at <- function(fit, level, method) {
  if (method == "bootstrap" && is.null(fit[["bootstrap"]])) {
    fail("this fit has no bootstrap; fit it again with bootstrap = 1000")
  }
  estimates(at_level(fit, level), method)
}

# As confint() gives them. `parm` picks from `table` by name, or from `usual` by number.
interval_matrix <- function(table, parm, usual, level) {
  terms <- if (is.null(parm)) usual else if (is.character(parm)) parm else usual[parm]
  rows <- match(as_utf8(terms), table$term)
  if (anyNA(rows)) fail("`parm` must be among ", toString(table$term))
  tails <- paste(format(100 * (1 + c(-level, level)) / 2, trim = TRUE, scientific = FALSE, digits = 3), "%")
  matrix(c(table$conf.low[rows], table$conf.high[rows]), ncol = 2, dimnames = list(table$term[rows], tails))
}

confint.shoal_fit <- function(object, parm = NULL, level = object$confidence, method = c("profile", "bootstrap"), ...) {
  refuse_dots("confint", ...)
  interval_matrix(estimates_at(object, level, match.arg(method)), parm, names(coef(object)), level)
}

logLik.shoal_fit <- function(object, ...) {
  if (object$objective != "likelihood") {
    fail("a fit by RMSE has no likelihood, and so no AIC or BIC of its own; rank such models with shoal_compare()")
  }
  structure(-object$best$value, df = length(object$ranges), nobs = nobs(object), class = "logLik")
}

nobs.shoal_fit <- function(object, ...) {
  object$sample_size
}

as.data.frame.shoal_fit <- function(x, ...) {
  estimates(x)
}

shoal_individuals <- function(fit) {
  if (!inherits(fit, "shoal_fit") || length(fit[["individuals"]]) == 0) {
    fail("each animal's own values need a fit with `vary` and `cluster`")
  }
  rows <- lapply(fit$individuals, function(animal) {
    ends <- animal$intervals[names(animal$params)]
    data.frame(
      id = animal$id, trials = animal$trials, term = names(animal$params),
      estimate = unlist(animal$params, use.names = FALSE),
      conf.low = pluck(ends, "low"), conf.high = pluck(ends, "high")
    )
  })
  do.call(rbind, rows)
}
