# What a fit expects in each row of a data frame.

# The rows to predict, and the arguments that read them.
rows_for <- function(fit, newdata) {
  request <- if (is.null(newdata)) request_of(fit) else attr(fit, "request")
  # A row is predicted at its own counts, and not at those of its bin.
  reading <- except(only(request$arguments, reading_flags), "bins")
  if (!is.null(newdata)) {
    if (is.character(newdata) || !is.data.frame(newdata <- as_data(newdata, "newdata"))) {
      fail("`newdata` must be a data frame")
    }
    # Without the columns of a log, new rows give their counts under the standard headers.
    of_log <- unlist(only(reading, c("sequence", "others")))
    if (!any(of_log %in% names(newdata)) && length(of_log) > 0 && any(startsWith(names(newdata), "n_"))) {
      reading <- only(reading, c("cluster", "symmetrize"))
    }
    # Named options are taken in the order of their columns.
    sent <- list2DF(as.list(newdata)[order(match(names(newdata), names(request$data)))], nrow(newdata))
    list(frame = newdata, sent = sent, reading = except(reading, c("where", "sheet")), is_new = TRUE)
  } else if (is.data.frame(request$data)) {
    list(frame = request$data, sent = request$data, reading = reading, is_new = FALSE)
  } else {
    cells <- without_warnings(run_command("data", reading, request$data, tables = "out"))$tables$out
    list(frame = typed_table(cells), sent = cells, reading = only(reading, "cluster"), is_new = FALSE)
  }
}

# Matrices of the shares that are expected and observed, with a row for each row and a column for each option.
row_shares <- function(fit, rows, whom) {
  if (inherits(fit, "shoal_fit_by")) {
    return(row_shares_by(fit, rows, whom))
  }
  varies <- length(fit$study$terms$vary) > 0
  asked <- by_flag(
    from = fit, design = rows$sent, rows = TRUE, population = varies && whom == "population",
    each_animal = whom == "individual" && length(fit[["individuals"]]) > 0
  )
  muted <- if (rows$is_new) "shoalscan_skipped_rows" else "shoalscan_warning"
  found <- from_json(without_warnings(run_command("predict", c(asked, rows$reading)), muted)$json)
  lapply(found[c("expected", "observed")], function(shares) {
    all <- matrix(NA_real_, nrow(rows$frame), length(found$options), dimnames = list(NULL, found$options))
    all[found$lines, ] <- t(shares)
    all
  })
}

# One number says all where the options are x and y.
by_row <- function(shares, rows) {
  rownames(shares) <- rownames(rows$frame)
  if (identical(colnames(shares), c("x", "y"))) stats::setNames(shares[, "x"], rownames(shares)) else shares
}

predict.shoal_fit <- function(object, newdata = NULL, whom = c("individual", "median", "population"),
                              type = "response", ...) {
  refuse_dots("predict", ...)
  if (!identical(type, "response")) fail("the rule has no link, so `type` can only be \"response\"")
  rows <- rows_for(object, newdata)
  by_row(row_shares(object, rows, match.arg(whom))$expected, rows)
}

fitted.shoal_fit <- function(object, ...) {
  refuse_dots("fitted", ...)
  predict(object)
}

residuals.shoal_fit <- function(object, type = "response", ...) {
  refuse_dots("residuals", ...)
  if (!identical(type, "response")) fail("`type` can only be \"response\": the observed share less the expected")
  rows <- rows_for(object, NULL)
  shares <- row_shares(object, rows, "individual")
  by_row(shares$observed - shares$expected, rows)
}
