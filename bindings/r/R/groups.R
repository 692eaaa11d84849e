# A fit for each value of a column.

as_fit_by <- function(fit) {
  request <- attr(fit, "request")
  request$arguments <- except(request$arguments, "by")
  whole <- from_json(attr(fit, "json"), simplify = FALSE)
  group_fit <- function(group) {
    request$arguments <- c(request$arguments, where = group_test(whole$by$header, group$value))
    new_result(to_json(group$fit), "shoal_fit", request)
  }
  fit$groups <- stats::setNames(lapply(whole$by$groups, group_fit), pluck(whole$by$groups, "value", ""))
  fit$pooled <- new_result(to_json(whole[!names(whole) %in% c("by", "text")]), "shoal_fit", request)
  class(fit) <- c("shoal_fit_by", "shoal_result")
  fit
}

group_test <- function(header, value) {
  paste0(header, "==", value)
}

stacked <- function(tables) {
  group <- rep(names(tables), vapply(tables, nrow, 0))
  cbind(group, do.call(rbind, c(unname(tables), make.row.names = FALSE)))
}

coef.shoal_fit_by <- function(object, ...) {
  each <- lapply(object$groups, coef, ...)
  # A group has no parameter for a level, or a type of replica, that it lacks.
  terms <- unique(unlist(lapply(each, names)))
  values <- unlist(lapply(each, function(own) own[terms]))
  matrix(values, length(each), byrow = TRUE, dimnames = list(names(each), terms))
}

confint.shoal_fit_by <- function(object, parm = NULL, level = object$confidence, ...) {
  lapply(object$groups, confint, parm = parm, level = level, ...)
}

logLik.shoal_fit_by <- function(object, ...) {
  each <- lapply(object$groups, logLik)
  structure(sum(unlist(each)), df = sum(vapply(each, attr, 0, "df")), nobs = nobs(object), class = "logLik")
}

nobs.shoal_fit_by <- function(object, ...) {
  sum(vapply(object$groups, nobs, 0))
}

anova.shoal_fit_by <- function(object, ...) {
  if (...length() > 0) fail("a fit with `by` has a test of its own, against the pooled fit; give it to anova() alone")
  test <- object$by$test
  tests_table(list(test), paste("by", object$by$header), paste0("Method: ", gsub("_", " ", test$method), "."))
}

summary.shoal_fit_by <- function(object, ...) {
  tables <- list(coefficients = as.data.frame(object), tests = anova(object), fit = glance.shoal_fit_by(object))
  structure(c(tables, list(result = object)), class = "summary.shoal_fit")
}

as.data.frame.shoal_fit_by <- function(x, ...) {
  stacked(lapply(x$groups, estimates))
}

simulate.shoal_fit_by <- function(object, nsim = 1, seed = NULL, ...) {
  seeds <- seeds_for(length(object$groups), seed)
  each <- Map(function(fit, seed) simulate(fit, nsim, seed, ...), object$groups, seeds)
  lapply(stats::setNames(seq_len(nsim), names(each[[1]])), function(run) stacked(lapply(each, `[[`, run)))
}

# Each row is predicted by the fit of its own group.
row_shares_by <- function(fit, rows, whom) {
  header <- fit$by$header
  column <- match(header, as_utf8(names(rows$sent)))
  values <- if (!is.na(column)) intersect(names(fit$groups), trimws(value_text(rows$sent[[column]])))
  if (length(values) == 0) fail("the rows need a column `", header, "`, with any of ", toString(names(fit$groups)))
  of_group <- function(value) {
    rows$reading <- c(rows$reading, where = group_test(header, value))
    row_shares(fit$groups[[value]], rows, whom)
  }
  filled_in <- function(known, more) Map(function(a, b) replace(a, is.na(a), b[is.na(a)]), known, more)
  Reduce(filled_in, lapply(values, of_group))
}
