# Predicting, simulating and planning from assumed values.

planning_arguments <- function(design, ...) {
  if (inherits(design, "shoal_fit") || inherits(design, "shoal_fit_by")) {
    fail("the first argument is the design; give a fit as from = FIT")
  }
  # A name may be that of a built-in design, which the command knows.
  is_name <- is.character(design) && length(design) == 1 && !file.exists(system_path(design))
  arguments <- by_flag(design = if (is.null(design) || is_name) design else as_data(design, "design"), ...)
  if (inherits(arguments[["from"]], "shoal_fit_by")) {
    fail("this fit has values for each group; give one, as in from = FIT$groups[[1]], or FIT$pooled")
  }
  arguments
}

shoal_predict <- function(design = NULL, ...) {
  analyse("predict", check_csv_out(planning_arguments(design, ...)), tables = "out")
}

as.data.frame.shoal_predict <- function(x, ...) {
  typed_table(attr(x, "tables")$out, attr(x, "request")$arguments[["design"]])
}

simulated <- function(arguments) {
  typed_table(run_command("simulate", arguments, tables = "out")$tables$out, arguments[["design"]])
}

shoal_simulate <- function(design, ...) {
  simulated(planning_arguments(design, ...))
}

simulate.shoal_fit <- function(object, nsim = 1, seed = NULL, ...) {
  if (!is.numeric(nsim) || !isTRUE(nsim >= 1 & nsim == round(nsim))) fail("`nsim` must be a whole number, 1 or more")
  request <- request_of(object)
  reading <- only(request$arguments, reading_flags)
  design <- request$data
  if (is.character(design) && length(design) > 1) {
    design <- without_warnings(run_command("data", reading, design, tables = "out"))$tables$out
    reading <- only(reading, "cluster")
  }
  arguments <- overridden(c(list(from = object, design = design), reading), by_flag(...))
  draw <- function(seed) without_warnings(simulated(c(arguments, seed = seed)))
  stats::setNames(lapply(seeds_for(nsim, seed), draw), paste0("sim_", seq_len(nsim)))
}

shoal_power <- function(design, ...) {
  analyse("power", planning_arguments(design, ...))
}

as.data.frame.shoal_power <- function(x, ...) {
  of_size <- function(size) {
    facts <- records(
      rep(list(size), length(size$intervals)),
      animals = NA_real_, trials = NA_real_, total_trials = NA_real_, failed = NA_real_,
      rules_out_k_0 = NA_real_, rules_out_k_1 = NA_real_
    )
    ends <- records(
      size$intervals,
      low = NA_real_, high = NA_real_, width = NA_real_, bounded = NA_real_, coverage = NA_real_
    )
    for (term in size$terms) facts[[paste0("shows_", gsub(" ", "_", term_label(term)))]] <- term$shown
    cbind(facts, term = as.character(names(size$intervals)), ends)
  }
  do.call(rbind, lapply(x$sizes, of_size))
}
