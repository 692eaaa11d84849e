# Posteriors.

shoal_posterior <- function(data, ...) {
  found <- analyse("posterior", by_flag(...), as_data(data), tables = "draws")
  found$draws <- typed_table(attr(found, "tables")$draws)
  attr(found, "tables") <- NULL
  found$call <- match.call()
  found
}

as.data.frame.shoal_posterior <- function(x, ...) {
  table <- records(x$marginals, median = NA_real_, mean = NA_real_, low = NA_real_, high = NA_real_)
  cbind(term = as.character(names(x$marginals)), stats::setNames(table, c("estimate", "mean", "conf.low", "conf.high")))
}

coef.shoal_posterior <- function(object, ...) {
  stats::setNames(pluck(object$marginals[names(object$priors)], "median"), names(object$priors))
}

confint.shoal_posterior <- function(object, parm = NULL, level = object$confidence, ...) {
  refuse_dots("confint", ...)
  interval_matrix(as.data.frame(at_level(object, level)), parm, names(object$priors), level)
}
