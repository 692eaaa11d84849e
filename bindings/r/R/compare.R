# Ranking models.

shoal_compare <- function(data, ...) {
  found <- analyse("compare", by_flag(...), as_data(data))
  found$call <- match.call()
  found
}

as.data.frame.shoal_compare <- function(x, ...) {
  models <- x$models
  fit <- pluck(models, c("best", "value"))
  table <- data.frame(
    model = pluck(models, "model", ""), npar = pluck(models, "free_parameters"), logLik = -fit, rmse = fit,
    AIC = pluck(models, "aic"), delta_AIC = pluck(models, "delta_aic"), BIC = pluck(models, "bic"),
    records(models, weight = NA_real_, cross_validated = NA_real_, tie = NA_character_)
  )
  table[[if (x$objective == "rmse") "logLik" else "rmse"]] <- NULL
  if (is.null(models[[1]][["log_evidence"]])) {
    return(table)
  }
  cbind(table, records(models, log_evidence = NA_real_, log_evidence_error = NA_real_, probability = NA_real_))
}
